"""The subcommands of odecheck, one to a file."""
