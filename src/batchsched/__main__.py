from batchsched_planner.cli.main import main

raise SystemExit(main())
