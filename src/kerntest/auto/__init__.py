"""The default tests: features of rows × a resampling scheme → one combiner.

Whatever is learned from the pooled rows without their labels, or without their pairing, keeps a
permutation test exact. So a family of features may choose its cells, scales and weights from all
rows. Each question has a package here, in which each public file is one family. It defines
``evidence(data)``, which yields `Evidence`. Where it does not apply it yields nothing, and so
leaves its share of the level to the others.
"""
