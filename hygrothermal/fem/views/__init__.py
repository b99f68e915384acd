"""View factors between the faces round a body of air, with shadowing. Geometry alone: no physics."""
