"""The subcommands. Each is a module with `add_arguments` and `run`; start reading at `convert`."""
