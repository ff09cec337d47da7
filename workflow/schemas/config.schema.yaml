description: The settings of a run.
type: object
additionalProperties: false
required: [scale, seed, data_dir]
properties:
  scale:
    description: The recorded run's trials, few of them for a first look, or each paper's own.
    enum: [full, quick, paper]
  seed:
    description: The seed from which every trial's own is derived.
    type: integer
    minimum: 0
    maximum: 9223372036854775807
  trials:
    description: The trials of every experiment and method, in place of their own.
    type: [integer, "null"]
    <<: &trials {minimum: 1, maximum: 100000}
  data_dir:
    description: The folder of the data sets that do not ship with the project.
    type: string
  reference_dir:
    description: The folder of published numbers to draw beside ours.
    type: [string, "null"]
  download:
    description: Whether to fetch and verify the data sets that are not in data_dir.
    enum: [true, false, "true", "false"]  # the command line gives lower-case words as text
  add_methods:
    description: By figure, as in fig2 or schrab2022/fig1, more methods to show on it.
    type: [object, "null"]
    additionalProperties: &methods
      type: array
      minItems: 1
      items:
        type: [string, object]
        additionalProperties: false
        required: [method]
        properties:
          method: {type: string}
          label: {type: string, minLength: 1}
          color: &colour {type: string, description: One of the palette's, or of Matplotlib's.}
          colour: *colour
          options: {type: object}
  bench:
    description: What figures/bench/<method>.html and the leaderboard compare.
    type: [object, "null"]
    additionalProperties: false
    properties:
      rivals: *methods
      problems:
        description: Names of problems or of their sets, and problems of your own.
        type: array
        minItems: 1
        items:
          type: [string, object]
          additionalProperties: false
          required: [problem]
          properties:
            problem: {type: string}
            parameters: {type: object}
            dataset: {type: [string, "null"]}
            title: {type: string, minLength: 1}
      time_limit: &seconds {type: number, exclusiveMinimum: 0, maximum: 86400}
      budget: *seconds
  figures:
    description: Your own figures of power and level. Each NAME becomes figures/own/NAME.pdf.
    type: [object, "null"]
    propertyNames: {pattern: "^[A-Za-z0-9_.]+$"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [methods, sizes]
      if: {not: {required: [problem]}}
      then: {required: [files], properties: {files: {minItems: 2, maxItems: 2}}}
      properties:
        title: {type: string}
        files: {type: array, minItems: 1, items: {type: string}, description: Tables to draw from.}
        columns: {type: array, items: {type: string}, description: Those of the files to use.}
        problem: {type: string, description: "A file in problems/, or a shipped one."}
        parameters: {type: object, description: "Those of the problem, apart from n."}
        methods: *methods
        sizes: {type: array, minItems: 1, uniqueItems: true, items: {type: integer, minimum: 2}}
        trials: {type: integer, <<: *trials}
