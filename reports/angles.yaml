# A seat angle and a pair of web angles, by the general method, with a finite rotation.
report: angle-connection
title:
  project: {en: Example frame, ja: 例題骨組}
  element: {en: Rafter to column, ja: 登りばりと柱の接合部}
  date: 2026-12-20
inputs:
  layout: general
  clearance: false
  rotation: finite
  grade: SS400
  E: 200000 MPa
  G: 77000 MPa
  gamma: 10 deg
  angles:
    - {type: seat, a: 50 mm, b: 60 mm, t: 12 mm, h: 180 mm, theta: 70 deg, alpha: 20 deg, w: 130 mm, y: 320 mm}
    - {type: web, count: 2, a: 55 mm, b: 48 mm, t: 10 mm, h: 200 mm, theta: 80 deg, alpha: 20 deg, w: 85 mm, y: 160 mm}
  y_n: 150 mm
  w_s: 85 mm
  M_0: 12 kN*m
  N_0: 4.8 kN
  S_0: 2.4 kN
  K_req: 20000 kN*m/rad
