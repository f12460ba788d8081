<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/edifact">
    <comment>EDIFACT interchange</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.edi"/>
    <glob pattern="*.edifact"/>
    <magic priority="60">
      <match type="string" offset="0" value="UNA:+"/>
      <match type="string" offset="0" value="UNB+UNO"/>
    </magic>
  </mime-type>
</mime-info>
