"""One module per `foamctl` command, imported only when that command runs."""
