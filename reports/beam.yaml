# An H beam with a brace at its compression flange and a torsional one. The figures are made up.
report: beam-bracing
title:
  project: {en: Example frame, ja: 例題骨組}
  element: {en: Girder G2, ja: 大ばり G2}
  date: 2026-12-20
inputs:
  section: H-440x300x11x18
  grade: SS400
  eps_st_over_eps_y: 12
  E_over_E_st: 40
  alpha: -0.9
  R_req: 5
  l_b: 3000 mm
  k_c: 2 kN/mm
  k_T: 400 kN*m/rad
  web_stiffener: true
  F_cR: 45 kN
  M_TR: 20 kN*m
  R_0: 3
