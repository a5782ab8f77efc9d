---
initial_pressure: 5000psi
well:
  a:
    box: [0, 1, -2, 3]
