"""What the user keeps between runs: settings, partners and drafts."""
