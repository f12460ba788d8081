from contrl_viewer.gui.app import main

raise SystemExit(main())
