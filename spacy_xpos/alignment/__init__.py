"""Word alignment: IBM Model 1 and an HMM, trained in both directions to agree."""
