from contrl_viewer.cli import main

raise SystemExit(main())
