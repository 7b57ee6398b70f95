"""One module per problem. Each reduces a problem in `k(t)` to problems in `k`."""
