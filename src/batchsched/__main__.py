from batchsched.tool.cli.main import main

raise SystemExit(main())
