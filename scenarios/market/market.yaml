# A mixed storage fleet trades for a year in a day-ahead and a real-time market.
#
#   storageeval run market.yaml
#   storageeval run market.yaml --set market.day_ahead.price_impact=0 --out results/no-impact
#
# The prices are SYNTHETIC: made up to look like a market with much solar power. They say nothing
# about what storage earns anywhere. For a real answer, point `prices` at a market operator's file.
study: market
currency: USD                 # a label only
timezone: America/Chicago     # days are local days, of 23, 24 or 25 hours
period: {from: 2025-01-01, to: 2025-12-31}   # both included; leave out to use all the prices

market:
  day_ahead:
    prices: synthetic-day-ahead.csv   # per MWh; paths are relative to this file
    price_impact: 0.01                # the price falls this much for each MW of net discharge
  real_time:                          # optional; settles what differs from the day-ahead schedule
    prices: synthetic-real-time.csv
    price_impact: 0.015

aggregators:
  - name: north
    conduct: price-taker      # bids as if its trades did not move prices
    forecast: perfect         # knows the prices to come, which no real trader does
    lookahead_days: 1         # plans a day further, so energy may be carried past midnight
    assets:
      - name: lithium-4h
        power_mw: 100
        energy_mwh: 400
        charge_efficiency: 0.94
        discharge_efficiency: 0.94
        min_soc: 0.05         # shares of energy_mwh
        max_soc: 0.95
        initial_soc: 0.5
        degradation_cost_per_mwh: 4   # on each MWh charged and each MWh discharged
      - name: pumped-hydro
        charge_power_mw: 120  # the two ratings may differ
        discharge_power_mw: 150
        energy_mwh: 1500
        charge_efficiency: 0.87
        discharge_efficiency: 0.9

  - name: south
    conduct: price-taker
    forecast: backcast        # expects each day to be like the day before
    lookahead_days: 0         # each day's plan ends at initial_soc
    assets:                   # or the path of a CSV table with these keys as columns
      - name: lithium-2h
        count: 2              # two alike
        power_mw: 25
        energy_mwh: 50
        degradation_cost_per_mwh: 4
      - name: flow-8h
        power_mw: 20
        energy_mwh: 160
        charge_efficiency: 0.85
        discharge_efficiency: 0.85
        self_discharge_per_hour: 0.0005
        degradation_cost_per_mwh: 0.5
