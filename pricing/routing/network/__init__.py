"""Any floor as a directed graph, and the shortest ways between the places of a wave."""
