# What the report says of the paper beside its verdicts.
departures:
  - >-
    The paper's splits take Σ from all rows, which rejects too often in small samples. The figures do
    the same, and the library does not.
  - >-
    The figures drop directions of Σ by the authors' cut-off. The library keeps more of them, which
    raises OST's power on blobs and lowers it on MNIST. `kubler2020/rank.pdf` shows both.
  - >-
    The paper prints no numbers. The reference rates were measured with the authors' code, on the
    same problems.
  - Figure 3 has stand-in distributions, since the appendix that defines the paper's was not at hand.
errata: []
