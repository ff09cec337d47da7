description: What a working directory changes in the look of every figure.
type: object
additionalProperties: false
properties:
  width: {type: number, minimum: 2, maximum: 50, description: In inches.}
  settings: {type: object, description: Matplotlib's rcParams.}
  palette: {type: object, additionalProperties: {type: string}}
  methods: {type: object, additionalProperties: {type: object}}
