"""`hive`: a colony of bees whose local searches are a compiled one and fix-and-optimize."""
