"""Which freight sails today, after Pérez Rivera and Mes, "Dynamic Multi-period Freight
Consolidation" (2015)."""
