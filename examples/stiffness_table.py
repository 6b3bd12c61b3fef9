"""A table of mean mesh stiffness, in N/µm, over torque and face width."""

import pandas

import dedendum

torques = ["500 N*m", "1000 N*m", "1500 N*m"]
columns = {}
for width in ("30 mm", "45 mm", "60 mm"):
    results = dedendum.run("harrow-pair", settings={"pair.face_width": width, "contact.torques": torques})
    columns[width] = results.tables["stiffness"].set_index("torque_Nm")["secant_mean_N_per_um"]

table = pandas.DataFrame(columns)
print(table.round(0))
