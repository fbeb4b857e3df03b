# A pier corner through every check of the guide, under 40 load cases, in Japanese.
# The dimensions, loads and safety factors are made up for the example.
report: box-corner
lang: ja
title:
  project: {en: Example viaduct, ja: 例題高架橋}
  element: {en: "Pier P3, left corner", ja: P3 橋脚 左隅角部}
  job: EX-001
  revision: A
  date: 2026-12-20
inputs:
  method: guide
  grade: SM490
  B: 2000 mm
  D_1: 2200 mm
  D_2: 1800 mm
  t_f1: 30 mm
  t_f2: 36 mm
  t_w: 24 mm
  loads: pier-loads.xlsx
  nu_s: 1.14               # for the rows that give none
  nu_u: 1.7
  ductility: true
  d_p: 900 mm              # stiffeners divide the panel in four
  l_p: 1100 mm
  n_1: 3
  n_2: 3
  h_s1: 220 mm
  t_s1: 22 mm
  a_1: 2000 mm
  h_s2: 220 mm
  t_s2: 22 mm
  a_2: 2000 mm
