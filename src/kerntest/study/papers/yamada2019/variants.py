"""Our readings of what the paper leaves open in mmdInf: the covariance and the bandwidth."""

#: By the ending of the methods' labels, in the order of Figure 3's pages.
VARIANTS = {
    "": "the summands' covariance",
    "_pair": "the pair covariance",
    "_narrow": "the summands' covariance at half the bandwidth",
    "_wide": "the summands' covariance at twice the bandwidth",
}
