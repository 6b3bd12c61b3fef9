"""The strain in a pair of teeth, in PyVista."""

import dedendum

field = dedendum.run("harrow-pair").field(position=0.25)
teeth = field.clip_box((105, 135, -22, 22, -1, 1), invert=False)  # mm, round the pitch point
teeth.plot(scalars="strain_ue", cmap="coolwarm", clim=(-600, 600), cpos="xy", lighting=False)
