description: One paper's methods, experiments and figures.
type: object
additionalProperties: false
required: [alpha, experiments, figures]
properties:
  alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  methods:
    description: Labels for methods with options. Any other label is a method's own name.
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        method: {type: string}
        options: {type: object}
        models:
          description: What a comparison of models is given.
          enum: [samples, scores, log_densities]
        bandwidths: {$ref: "#/$defs/rule", description: In place of the experiment's kernel sets.}
  styles:
    description: By label, how methods are drawn. These add to those of config/style.yaml.
    type: object
    additionalProperties: {type: object}
  models:
    description: Models to fit, each to the training rows of a data set.
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [kind, dataset]
      properties:
        kind: {type: string, description: A file in models/.}
        dataset: {type: string}
        label: {type: integer, description: Train on this class alone.}
        options: {type: object}
        quick: {type: object, description: The options that change at quick scale.}
        paper: {type: object, description: The options that change at scale=paper.}
  pools:
    description: Rows for trials to draw from, made from a data set or from a model.
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [kind]
      oneOf: [{required: [dataset]}, {required: [model]}]
      properties:
        kind: {type: string, description: A file in pools/.}
        dataset: {type: string}
        model: {type: string}
        count: {$ref: "#/$defs/count", description: By default as many as are kept for testing.}
        options: {type: object}
        quick: &pool_at_scale
          type: object
          additionalProperties: false
          properties: {count: {$ref: "#/$defs/count"}}
        paper: *pool_at_scale
  experiments:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/experiment"}
  figures:
    description: Each key is a path under figures/, without its ending.
    type: object
    additionalProperties: {$ref: "#/$defs/figure"}

$defs:
  name: {type: string, pattern: "^[A-Za-z0-9_.]+$"}
  names: {type: array, minItems: 1, uniqueItems: true, items: {$ref: "#/$defs/name"}}
  count: {type: integer, minimum: 1}
  rule:
    description: A file in bandwidths/, with its options.
    type: object
    additionalProperties: false
    required: [rule]
    properties:
      rule: {type: string}
      options: {type: object}
  slow:
    description: By label, methods that run fewer trials, smaller shards or fewer sizes.
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        trials: {$ref: "#/$defs/count", maximum: 100000}
        shard: {$ref: "#/$defs/count"}
        up_to: {type: object, description: The largest value of a parameter that it runs at.}
        tuning_rows: {$ref: "#/$defs/count", description: The most rows that it is tuned on.}
  tuning:
    description: Minimise the mean log p-value over bandwidths unit × 2^exponent.
    type: object
    additionalProperties: false
    required: [pairs, unit, exponents]
    properties:
      pairs: {$ref: "#/$defs/count", description: Pairs of samples to average over.}
      fewer_pairs:
        description: Also tune on so many of the pairs, and record those tests as reject_<count>.
        type: array
        uniqueItems: true
        items: {$ref: "#/$defs/count"}
      groups:
        $ref: "#/$defs/count"
        description: Independent tunings, by default one. The trials take them in turn.
      shard: {$ref: "#/$defs/count", description: "Tunings per job, by default all."}
      unit: {type: number, exclusiveMinimum: 0}
      exponents: {type: array, minItems: 2, maxItems: 2, items: {type: integer}}
  grid:
    description: >-
      Parameters of the problem that vary. Every combination is a grid point. A value that is a
      mapping sets several parameters at once, and may lower that point's trials.
    type: object
    additionalProperties: {type: array, minItems: 1, uniqueItems: true}
  experiment:
    type: object
    additionalProperties: false
    required: [problem, grid, trials, shard, quick]
    properties:
      problem: {type: string}
      question: {enum: [two_sample], description: In place of the problem's own.}
      dataset: {type: string, description: For a problem that works on several data sets.}
      pools: {$ref: "#/$defs/names"}
      files: {type: array, minItems: 1, items: {type: string}, description: Tables of your own.}
      columns: {type: array, items: {type: string}, description: Those of the files to use.}
      parameters: {type: object, description: Parameters of the problem that are fixed.}
      grid: {$ref: "#/$defs/grid"}
      trials: {$ref: "#/$defs/count", maximum: 100000}
      shard: {$ref: "#/$defs/count", description: Trials per job.}
      statistics:
        description: The shared statistics to cache, each with its options.
        type: object
        additionalProperties: {type: object}
      kernel_sets:
        description: >-
          Named sets of kernels, each tried in turn: positions among the shared statistics'
          kernels, or a rule for the methods that have the option bandwidths.
        type: object
        additionalProperties:
          anyOf:
            - {type: array, minItems: 1, items: {type: integer, minimum: 0}}
            - {$ref: "#/$defs/rule"}
      slow: {$ref: "#/$defs/slow"}
      tuning: {$ref: "#/$defs/tuning"}
      tuned_by: {type: string, description: The experiment whose tuned bandwidths to use.}
      jointly: {type: boolean, description: "Run all methods in one job, as drawing is the cost."}
      options:
        description: By label, options that a method has on this experiment only.
        type: object
        additionalProperties: {type: object}
      timed:
        description: Record times, with no other job running or, if shared, beside the others.
        enum: [true, false, shared]
      paper:
        description: The paper's own sizes and trials, which scale=paper gives to every method.
        type: object
        additionalProperties: false
        properties:
          trials: {$ref: "#/$defs/count", maximum: 100000}
          parameters: {type: object}
          grid: {$ref: "#/$defs/grid"}
          slow: {$ref: "#/$defs/slow"}
          tuning: {$ref: "#/$defs/tuning"}
      quick:
        description: What changes at quick scale.
        type: object
        additionalProperties: false
        properties:
          trials: {$ref: "#/$defs/count", maximum: 100000}
          grid: {$ref: "#/$defs/grid"}
          slow: {$ref: "#/$defs/slow"}
          tuning: {$ref: "#/$defs/tuning"}
          options: {type: object, additionalProperties: {type: object}}
  figure:
    type: object
    additionalProperties: false
    required: [title]
    properties:
      title: {type: string}
      note: {type: string, description: Printed under the panels.}
      stand_in: {type: boolean, description: Whether its problems stand in for the paper's.}
      summary: {type: string, description: The file that makes the table; by default rates.}
      options: {type: object, description: For the summary and the plot.}
      models: {$ref: "#/$defs/names", description: "Models of one data set, for the summary."}
      plot: {type: string, description: The file that draws it; by default curves.}
      columns: {$ref: "#/$defs/count"}
      <<: &inherited
        experiment: {type: string}
        methods: {$ref: "#/$defs/names"}
        x: {type: string, description: "A parameter of the problem, or kernels."}
        y: {enum: [power, type1, type2, rejection, tpr, fpr, fdr, time]}
        xscale: {enum: [linear, log]}
        xlabel: {type: string}
      examples:
        description: Add a panel with this many observations of each sample of another panel.
        type: object
        additionalProperties: false
        required: [rows]
        properties:
          rows: {$ref: "#/$defs/count"}
          panel: {type: integer, minimum: 0}
      pages:
        description: Repeat the panels on several pages. A panel's own kernels come first.
        type: array
        minItems: 1
        items:
          type: object
          additionalProperties: false
          required: [title]
          properties:
            title: {type: string}
            kernels: {type: [integer, string]}
            methods: {type: array, minItems: 1, items: {$ref: "#/$defs/name"}}
      panels:
        type: array
        items:
          type: object
          additionalProperties: false
          properties:
            <<: *inherited
            title: {type: string}
            half: {enum: [tuning, held out], description: The set of a benchmark's problems.}
            kernels: {type: [integer, string], description: The kernel set to show.}
            times: {type: string, description: "With x seconds, the experiment that timed it."}
