"""One folder for each operator, and in `shared` the mechanisms that several of them use."""
