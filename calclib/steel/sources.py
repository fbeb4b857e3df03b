"""The papers behind the design methods."""

from calclib import Source, Text

NAKAI = Source(
    "N",
    Text(
        "Nakai, H., Miki, T. and Hashimoto, Y.: On limit state design method considering shear lag "
        "phenomenon of corner parts of steel rigid frames. Proc. JSCE, No. 455, pp. 95–104, 1992 "
        "(in Japanese).",
        "中井博・酒造敏廣・橋本良之：せん断遅れ現象を考慮した鋼製ラーメン隅角部の限界状態設計法について，"
        "土木学会論文集，No. 455，pp. 95–104，1992．",
    ),
)
GUIDE = Source(
    "G",
    Text(
        "Design of frame corners: chapter 5 of a Japanese design guide (in Japanese). The copy "
        "used does not give the guide's title.",
        "設計指針 第5章「ラーメン隅角部の設計」（参照した写しには指針名の記載がない）．",
    ),
)
JIS = Source(
    "JIS",
    Text(
        "JIS G 3101 and JIS G 3106: rolled steels for general and for welded structures. The yield "
        "points were read from secondary copies, not from the standards themselves.",
        "JIS G 3101 一般構造用圧延鋼材，JIS G 3106 溶接構造用圧延鋼材"
        "（降伏点は規格本文ではなく二次資料による）．",
    ),
)
NAKAMURA = Source(
    "NW",
    Text(
        "Nakamura, T. and Wakabayashi, M.: Studies on lateral buckling of wide flange beams, "
        "Report No. 5: effect of moment gradient on rotation capacity of beams and design "
        "principles of bracing members (in Japanese).",
        "中村武・若林實：鉄骨充腹ばりの横座屈に関する研究（その5）―モーメント勾配のあるはりの塑性変形能力及び補剛材の設計法―．",
    ),
)
YAMASAKI = Source(
    "YC",
    Text(
        "Yamasaki, T. and Chisyaki, T.: Analysis of inclined semi-rigid connections composed of "
        "angles. Trans. JSCE, No. 154, 1968 (in Japanese).",
        "山崎徳也・樗木武：傾斜角をもつアングル接合部の不完全剛結特性の解法，土木学会論文集，第154号，1968．",
    ),
)
ISHIKAWA = Source(
    "IN",
    Text(
        "Ishikawa and Nakamoto: Design of section OJ12: design of a corner with a curved flange "
        "(in Japanese).",
        "石川貴雄・中本啓介：OJ12工区の設計（曲面フランジを有する隅角部の設計）．",
    ),
)
