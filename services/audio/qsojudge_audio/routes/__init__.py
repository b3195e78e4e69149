"""A thin module for each resource. The work itself is done by the modules above this folder."""
