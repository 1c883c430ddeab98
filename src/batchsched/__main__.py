from batchsched.cli.main import main

raise SystemExit(main())
