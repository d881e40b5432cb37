"""One module for each other renderer, each with a `Peer` class. They run in processes of their own."""
