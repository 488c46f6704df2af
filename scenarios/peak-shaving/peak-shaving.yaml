# Estimates from the shape of each load what a battery saves on demand charges, and which size earns most.
#
#   storageeval run peak-shaving.yaml
#   storageeval run peak-shaving.yaml --set optimise=false --out results/screen-only
#
# The loads are SYNTHETIC: five made-up weeks, repeated. For a real answer, point `load_kw` at a year of
# 15-minute readings and remove `period`.
study: peak-shaving
timezone: Etc/GMT+5           # five hours behind UTC all year; for real meters, such as America/New_York
period: {from: 2024-01-01, to: 2024-12-31}

load_kw: {file: synthetic-meters.csv, start: 2024-01-01, step: 15min, repeat: true}   # a column for each meter
demand_charge_per_kw: 20      # on each month's peak

duration_hours: [0.5, 1, 2]   # the sizes to choose from
power_share_of_peak: {from: 0.1, to: 0.35}
costs: {energy_cost_per_kwh: 500, power_cost_per_kw: 300, project_years: 10, discount_rate: 0.1}

curve: published              # or refit, to the optimiser's results on these meters
optimise: true                # checks each best size with the optimiser
