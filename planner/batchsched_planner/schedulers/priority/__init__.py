"""Priority policies, which score each waiting task on each free unit."""
