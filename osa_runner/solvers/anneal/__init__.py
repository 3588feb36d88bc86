"""`anneal`: population annealing, with hard constraints whose weights adapt one by one.

Replicas of the allocation cool together through a fixed number of *stages*, each at one
temperature. Within a stage they run one after another, each for an *epoch*, and after every epoch
the hard weights adapt. After every stage, good replicas are copied over bad ones.

Read `algorithm` first. It follows the plans in `cooling`, `weight_schedule`, `population` and
`proposals`, which are plain Python and hold the tuning constants. `stages` runs one stage.

The rest is compiled. `workspace` has the arrays, and `sweep` the loop. An iteration chooses where
to go (`targets`), and evaluates a move (`moves`, `repack`) unless `delta_bounds` rules it out.
Those `steps` are shared with `hybrid`. `hard_weights` ends an epoch, and `replicas` begins the
next.
"""
