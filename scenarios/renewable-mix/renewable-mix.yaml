# The cheapest sizes of solar, wind and storage that meet a region's whole load 99% of the time.
#
#   storageeval run renewable-mix.yaml
#   storageeval run renewable-mix.yaml --set coverage=0.9 --out results/ninety
#
# The load and weather are SYNTHETIC and describe no real place. The costs are the projections for
# 2030 of Budischak et al. (2013), in 2010 dollars; add your own under `technologies`.
study: renewable-mix
timezone: Etc/GMT+5           # the file keeps standard time, five hours behind UTC
load_mw: {file: synthetic-region.csv, column: load_mw}

coverage: 0.99                # the share of hours in which no backup runs
coverage_curve: [0.3, 0.7, 0.9, 0.999]   # further targets, for the cost curve
warm_up_days: 60              # the store fills before the first hour is scored...
warm_up_wraps: true           # ...on the year's last days, so that no day goes unscored

sources:                      # output is per MW installed; for output in MW, add rated_mw
  - {name: solar, technology: solar-2030, max_mw: 3000, output: {file: synthetic-region.csv, column: solar}}
  - {name: offshore, technology: offshore-wind-2030, max_mw: 3000, output: {file: synthetic-region.csv, column: offshore_wind}}
  - {name: inland, technology: inland-wind-2030, max_mw: 7500, output: {file: synthetic-region.csv, column: inland_wind}}

storage:                      # alternatives: each gets a search of its own
  - {name: hydrogen, technology: hydrogen-2030, max_mw: 1500, max_mwh: 300000}
  - {name: battery, technology: central-battery-2030, max_mw: 1500, max_mwh: 30000}
  - {name: cars, technology: vehicle-to-grid-2030, max_mw: 3000, max_mwh: 30000, availability: 0.8}

costs:
  discount_rate: 0.12
  project_years: 20
  backup_price_per_mwh: 80
  external_cost_per_mwh: 94.5
  gas:                        # optional: spill replaces gas for heating, up to each month's use
    price_per_mwh: 34
    monthly_use_mwh: [900e3, 800e3, 650e3, 400e3, 220e3, 150e3, 130e3, 130e3, 160e3, 300e3, 550e3, 800e3]

solve:
  levels: 31                  # each size takes this many values from 0 to its limit
