"""Stock from catch, effort, season and price, by extended Kalman filter (Berck and Johns 1985)."""
