# The look of every figure.
width: 7.0  # inches

settings:  # Matplotlib's rcParams
  pdf.fonttype: 42  # embed fonts as TrueType
  font.family: DejaVu Sans  # ships with Matplotlib, so every machine draws the same
  font.size: 8
  figure.titlesize: 10
  axes.titlesize: 8.5
  axes.linewidth: 0.6
  axes.spines.top: false
  axes.spines.right: false
  axes.grid: true
  axes.axisbelow: true
  grid.color: "0.92"
  grid.linewidth: 0.5
  xtick.labelsize: 7
  ytick.labelsize: 7
  lines.linewidth: 1.1
  lines.markersize: 3.5
  lines.markeredgewidth: 0.7
  hatch.linewidth: 0.4
  legend.frameon: false
  legend.fontsize: 7.5
  legend.columnspacing: 1.2

# Colour-blind-safe: Okabe and Ito's palette, with three of Paul Tol's muted colours.
palette:
  black: "#000000"
  grey: "#777777"
  orange: "#E69F00"
  sky: "#56B4E9"
  green: "#009E73"
  blue: "#0072B2"
  vermillion: "#D55E00"
  purple: "#CC79A7"
  indigo: "#332288"
  wine: "#882255"
  olive: "#999933"

# A method looks the same in every figure.
methods:
  ost: &ost {label: OST, color: vermillion, marker: o}
  ost_positive: {label: 'OST with $\beta \geq 0$', color: indigo, marker: P}
  ost_default: {label: "OST, library's cut-off", color: wine, marker: h}
  wald: {label: Wald, color: black, marker: s}
  base: {label: Base, color: orange, marker: D}
  naive: {label: Naive, color: grey, marker: x, linestyle: ":"}
  split0.1: {label: Split 0.1, color: sky, marker: v, linestyle: --}
  split0.3: {label: Split 0.3, color: blue, marker: "^", linestyle: --}
  split0.5: {label: Split 0.5, color: green, marker: "<", linestyle: --}
  split0.8: {label: Split 0.8, color: purple, marker: ">", linestyle: --}
  pick0.1: {label: "Split 0.1, one kernel", color: sky, marker: "1", linestyle: -., markersize: 6}
  pick0.3: {label: "Split 0.3, one kernel", color: blue, marker: "2", linestyle: -., markersize: 6}
  pick0.5: {label: "Split 0.5, one kernel", color: green, marker: "3", linestyle: -., markersize: 6}
  pick0.8: {label: "Split 0.8, one kernel", color: purple, marker: "4", linestyle: -., markersize: 6}
  ost_level: *ost
  agg_complete: {label: AggCom, color: black, marker: D}
  agginc_r200: {label: "AggInc $R = 200$", color: indigo, marker: o}
  agginc_r100: {label: "AggInc $R = 100$", color: blue, marker: s}
  agginc_r1: {label: "AggInc $R = 1$", color: sky, marker: p}
  me: {label: ME, color: green, marker: "^", linestyle: --}
  scf: {label: SCF, color: orange, marker: v, linestyle: --}
  fsic: {label: FSIC, color: olive, marker: "<", linestyle: --}
  fssd: {label: FSSD, color: green, marker: ">", linestyle: -.}
  l1_imq: {label: L1 IMQ, color: purple, marker: P, linestyle: -.}
  l1_imq_5000: {label: "L1 IMQ, 5000 draws", color: wine, marker: P, linestyle: ":"}
  cauchy_rff: {label: Cauchy RFF, color: orange, marker: X, linestyle: -.}
  cauchy_rff_5000: {label: "Cauchy RFF, 5000 draws", color: vermillion, marker: X, linestyle: ":"}
  lsd: {label: LSD, color: wine, marker: d, linestyle: -.}
  me_random: {label: Mean embedding, color: green, marker: o}
  scf_random: {label: Smooth CF, color: orange, marker: s}
  cf: {label: CF, color: sky, marker: v, linestyle: --}
  block: {label: Block MMD, color: purple, marker: "^", linestyle: --}
  mmd_sqrt: {label: 'MMD($\sqrt{n}$)', color: blue, marker: "<", linestyle: ":"}
  mmd_gamma: {label: MMD($n$), color: black, marker: d}
  linear: {label: 'Linear', color: sky, marker: v}
  block_sqrt: {label: 'Block, $B = \sqrt{n}$', color: green, marker: s}
  block_B5: {label: 'Block, $B = 5$', color: green, marker: s}
  block_B20: {label: 'Block, $B = 20$', color: green, marker: s}
  block_B50: {label: 'Block, $B = 50$', color: green, marker: s}
  incomplete_r0.5: {label: 'Incomplete, $r = 0.5$', color: vermillion, marker: o}
  incomplete_r5: {label: 'Incomplete, $r = 5$', color: vermillion, marker: o}
  incomplete_r10: {label: 'Incomplete, $r = 10$', color: vermillion, marker: o}
  naive_linear: {label: 'Linear, naive', color: sky, marker: x, linestyle: ":"}
  naive_block_sqrt: {label: 'Block, $B = \sqrt{n}$, naive', color: green, marker: x, linestyle: ":"}
  naive_incomplete_r10: {label: 'Incomplete, $r = 10$, naive', color: vermillion, marker: x, linestyle: ":"}
  linear_pair: {label: 'Linear, pair covariance', color: sky, marker: v}
  block_sqrt_pair: {label: 'Block, $B = \sqrt{n}$, pair covariance', color: green, marker: s}
  block_B5_pair: {label: 'Block, $B = 5$, pair covariance', color: green, marker: s}
  block_B20_pair: {label: 'Block, $B = 20$, pair covariance', color: green, marker: s}
  block_B50_pair: {label: 'Block, $B = 50$, pair covariance', color: green, marker: s}
  incomplete_r0.5_pair: {label: 'Incomplete, $r = 0.5$, pair covariance', color: vermillion, marker: o}
  incomplete_r5_pair: {label: 'Incomplete, $r = 5$, pair covariance', color: vermillion, marker: o}
  incomplete_r10_pair: {label: 'Incomplete, $r = 10$, pair covariance', color: vermillion, marker: o}
  naive_linear_pair: {label: 'Linear, naive', color: sky, marker: x, linestyle: ":"}
  naive_block_sqrt_pair: {label: 'Block, $B = \sqrt{n}$, naive', color: green, marker: x, linestyle: ":"}
  naive_incomplete_r10_pair: {label: 'Incomplete, $r = 10$, naive', color: vermillion, marker: x, linestyle: ":"}
  mmd_complete: {label: Complete, color: black, marker: D}
  mmd_linear: {label: 'Linear', color: sky, marker: v}
  mmd_Bsqrt: {label: 'Block, $B = \sqrt{n}$', color: green, marker: s}
  mmd_B5: {label: 'Block, $B = 5$', color: green, marker: s}
  mmd_B20: {label: 'Block, $B = 20$', color: green, marker: s}
  mmd_B100: {label: 'Block, $B = 100$', color: green, marker: s}
  mmd_r0.5: {label: 'Incomplete, $r = 0.5$', color: blue, marker: "<"}
  mmd_r1: {label: 'Incomplete, $r = 1$', color: purple, marker: ">"}
  mmd_r5: {label: 'Incomplete, $r = 5$', color: orange, marker: "^"}
  mmd_r10: {label: 'Incomplete, $r = 10$', color: vermillion, marker: o}
  mmd_r20: {label: 'Incomplete, $r = 20$', color: wine, marker: P}
  mmd_r50: {label: 'Incomplete, $r = 50$', color: olive, marker: X}
  mmd_r100: {label: 'Incomplete, $r = 100$', color: indigo, marker: h}
  fixed_mmd: {label: RelPSI MMD-U, color: blue, marker: o}
  fixed_mmd_linear: {label: RelPSI MMD-Lin, color: sky, marker: v, linestyle: ":"}
  psi_mmd: {label: RelPSI MMD-U, color: blue, marker: o}
  psi_mmd_linear: {label: RelPSI MMD-Lin, color: sky, marker: v, linestyle: ":"}
  rel_mmd: {label: RelMMD, color: indigo, marker: D, linestyle: --}
  multi_mmd: {label: RelMulti MMD-U, color: indigo, marker: s, linestyle: --}
  multi_mmd_0.25: {label: 'RelMulti MMD-U, $\rho = 0.25$', color: green, marker: "<", linestyle: --}
  multi_mmd_0.75: {label: 'RelMulti MMD-U, $\rho = 0.75$', color: purple, marker: ">", linestyle: --}
  fixed_ksd: {label: RelPSI KSD-U, color: vermillion, marker: o}
  fixed_ksd_linear: {label: RelPSI KSD-Lin, color: orange, marker: v, linestyle: ":"}
  psi_ksd: {label: RelPSI KSD-U, color: vermillion, marker: o}
  psi_ksd_linear: {label: RelPSI KSD-Lin, color: orange, marker: v, linestyle: ":"}
  rel_ksd: {label: RelKSD, color: wine, marker: D, linestyle: --}
  multi_ksd: {label: RelMulti KSD-U, color: wine, marker: s, linestyle: --}
  multi_ksd_0.25: {label: 'RelMulti KSD-U, $\rho = 0.25$', color: olive, marker: "<", linestyle: --}
  multi_ksd_0.75: {label: 'RelMulti KSD-U, $\rho = 0.75$', color: grey, marker: ">", linestyle: --}
  all_but_best: {label: All but the best, color: grey, marker: x, linestyle: ":"}
  psi_mmd_imq: {label: "RelPSI, IMQ", color: blue, marker: o}
  multi_mmd_imq: {label: "RelMulti, IMQ", color: indigo, marker: s, linestyle: --}
  psi_ksd_imq: {label: "RelPSI, IMQ", color: vermillion, marker: o}
  multi_ksd_imq: {label: "RelMulti, IMQ", color: wine, marker: s, linestyle: --}
  psi_ksd_gaussian: {label: "RelPSI, Gaussian", color: vermillion, marker: o}
  multi_ksd_gaussian: {label: "RelMulti, Gaussian", color: wine, marker: s, linestyle: --}
  fid: {label: FID}
  likelihood: {label: NLL}
  closest: {label: Summand covariance, color: vermillion, marker: o}
  closest_pair: {label: Pair covariance, color: blue, marker: s}
