"""The verbs that `sawtwin.api` offers. The command line and the service are thin layers over them."""
