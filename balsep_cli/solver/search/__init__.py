"""The search for a light separator: generations of steps over a pool of partitions."""
