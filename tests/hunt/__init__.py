"""Random solves of random trusses, each judged against enumeration. See CONTRIBUTING.md."""
