"""The viewer: one page, which the service serves and the command line saves as a file."""
