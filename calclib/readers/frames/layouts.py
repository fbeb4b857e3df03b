"""Which table is which: the programs' titles and headers."""

import re
from dataclasses import dataclass

from calclib.core.units.unit import plain_characters

CSI_FORCES = ("P", "V2", "V3", "T", "M2", "M3")
MIDAS_FORCES = ("Axial", "Shear-y", "Shear-z", "Torsion", "Moment-y", "Moment-z")
SIX = ("1", "2", "3", "4", "5", "6")


def key_of(title: object) -> str:
    return re.sub(r"[\s_.\-ー]", "", plain_characters(str(title))).lower()


@dataclass(frozen=True)
class Layout:
    """A field's titles are in the order of preference. Those of `optional` may be absent."""

    program: str
    kind: str
    name: str
    """What the user is told to export."""
    title: str
    """A pattern for the `TABLE:` line."""
    required: dict[str, str]
    optional: dict[str, str]

    def is_titled(self, title: str) -> bool:
        return bool(self.title and re.fullmatch(self.title, key_of(title)))


_CSI_SIX = dict(zip(SIX, CSI_FORCES, strict=True))
_CSI_ROWS = {"station": "Station", "load": "OutputCase", "type": "CaseType"} | _CSI_SIX
_CSI_STEPS = {
    "step type": "StepType",
    "step": "StepNum|StepNumber",
    "step label": "StepLabel",
    "in element": "ElemStation",
    "side": "Location",
}
_XYZ = {"X": "X", "Y": "Y", "Z": "Z"}
_ELEMENT = "Elem|Element|要素|要素番号"
MIDAS_TITLES = (
    "Axial|軸力|軸方向|Fx",
    "Shear-y|せん断-y|せん断力-y|Fy",
    "Shear-z|せん断-z|せん断力-z|Fz",
    "Torsion|ねじり|ねじりモーメント|Mx",
    "Moment-y|曲げ-y|モーメント-y|曲げモーメント-y|My",
    "Moment-z|曲げ-z|モーメント-z|曲げモーメント-z|Mz",
)
OTHER_RESULTS = frozenset("node 節点 節点番号 joint wall wallid 壁 link リンク".split())
"""midas's reactions, and its forces in links, plates and walls, have one of these columns."""
_ADVANCED = "PlCoordSys CoordDir1 CoordDir2 PlVecJt1 PlVecJt2 PlVecX PlVecY PlVecZ".split()

# fmt: off
LAYOUTS = (
    Layout("ETABS", "forces", "Element Forces - Beams, Columns and Braces",
           r"elementforces(beam|column|brace)s\d*",
           {"member": "UniqueName"} | _CSI_ROWS, _CSI_STEPS),
    Layout("ETABS", "members", "Beam, Column and Brace Object Connectivity",
           "(beam|column|brace)objectconnectivity",
           {"member": "UniqueName", "I": "UniquePtI", "J": "UniquePtJ"},
           {"story": "Story", "label": "BeamBay|ColumnBay|BraceBay|Label", "length": "Length",
            "curved": "CurveType"}),
    Layout("ETABS", "joints", "Point Object Connectivity", "pointobjectconnectivity",
           {"joint": "UniqueName"} | _XYZ, {"story": "Story", "label": "PointBay|Label"}),
    Layout("ETABS", "angles", "Frame Assignments - Local Axes", "frameassign(ment)?slocalaxes",
           {"member": "UniqueName", "angle": "Angle"}, {}),
    Layout("ETABS", "insertion", "Frame Assignments - Insertion Point",
           "frameassign(ment)?sinsertionpoints?",
           {"member": "UniqueName", "point": "CardinalPoint"}, {}),
    Layout("ETABS", "summary", "Frame Assignments - Summary", "frameassign(ment)?ssummary",
           {"member": "UniqueName"}, {"angle": "AxisAngle", "section": "AnalysisSection"}),
    Layout("ETABS", "assigned", "Frame Assignments - Section Properties",
           "frameassign(ment)?ssect(ion)?prop(ertie)?s?", {"member": "UniqueName"},
           {"section": "SectionProperty", "shape": "Shape"}),
    Layout("ETABS", "sections", "Frame Section Property Definitions - Summary",
           "framesectionpropertydefinitionssummary", {"section": "Name"}, {"shape": "Shape"}),
    Layout("ETABS", "tubes", "Frame Section Property Definitions - Steel Tube",
           "framesectionpropertydefinitionssteeltube", {"section": "Name"},
           {"depth": "TotalDepth", "width": "TotalWidth", "flange": "FlangeThickness",
            "web": "WebThickness"}),
    Layout("ETABS", "links", "Link Object Connectivity", "linkobjectconnectivity",
           {"link": "UniqueName|Name|Link"}, {"I": "UniquePtI", "J": "UniquePtJ"}),
    Layout("SAP2000", "forces", "Element Forces - Frames", r"elementforcesframes\d*",
           {"member": "Frame"} | _CSI_ROWS, _CSI_STEPS),
    Layout("SAP2000", "members", "Connectivity - Frame", "connectivityframe",
           {"member": "Frame", "I": "JointI", "J": "JointJ"},
           {"length": "Length", "curved": "IsCurved"}),
    Layout("SAP2000", "joints", "Joint Coordinates", "jointcoordinates",
           {"joint": "Joint", "X": "GlobalX", "Y": "GlobalY", "Z": "GlobalZ"}, {}),
    Layout("SAP2000", "joints", "Joint Coordinates", "jointcoordinates",
           {"joint": "Joint", "X": "XorR", "Y": "Y", "Z": "Z"},
           {"system": "CoordSys", "system type": "CoordType"}),
    Layout("SAP2000", "angles", "Frame Local Axes Assignments 1 - Typical",
           "framelocalaxes(assignments)?(1|1typical)?", {"member": "Frame", "angle": "Angle"},
           {"advanced": "AdvanceAxes|AdvancedAxes"}),
    Layout("SAP2000", "advanced", "Frame Local Axes Assignments 2 - Advanced",
           "framelocalaxes(assignments)?2(advanced)?",
           {"member": "Frame", "plane": "LocalPlane", "option": "PlOption1"},
           {title: title for title in _ADVANCED}),
    Layout("SAP2000", "insertion", "Frame Insertion Point Assignments",
           "frameinsertionpoint(assignments)?",
           {"member": "Frame", "point": "CardinalPt"}, {}),
    Layout("SAP2000", "assigned", "Frame Section Assignments", "framesectionassignments",
           {"member": "Frame"}, {"section": "AnalSect", "shape": "SectionType"}),
    Layout("SAP2000", "sections", "Frame Section Properties 01 - General",
           "framesectionproperties01general", {"section": "SectionName"},
           {"shape": "Shape", "depth": "t3", "width": "t2", "flange": "tf", "web": "tw"}),
    Layout("SAP2000", "links", "Connectivity - Link", "connectivitylink",
           {"link": "Link", "I": "JointI", "J": "JointJ"}, {}),
    Layout("SAP2000", "program", "Program Control", "programcontrol", {"name": "ProgramName"}, {}),
    Layout("midas", "forces", "Beam Force", "",
           {"member": _ELEMENT, "load": "Load|荷重|荷重ケース", "station": "Part|位置|パート"}
           | dict(zip(SIX, MIDAS_TITLES, strict=True)),
           {"component": "Component|成分", "stage": "Stage|ステージ|施工段階",
            "step": "Step|Time/Step|ステップ|時間/ステップ"}),
    Layout("midas", "members", "Elements", "",
           {"member": _ELEMENT, "I": "Node1|節点1", "J": "Node2|節点2"},
           {"angle": "B-Angle|β-Angle|Beta Angle|Beta|Angle|β角|β角度|ベータ角|ベータ角度|角度",
            "third": "Node3|節点3"}),
    Layout("midas", "joints", "Nodes", "", {"joint": "Node|節点|節点番号"} | _XYZ, {}),
)
# fmt: on


def is_wanted(title: str) -> bool:
    return any(layout.is_titled(title) for layout in LAYOUTS)


def name_of_table(program: str, kind: str) -> str:
    return next(t.name for t in LAYOUTS if (t.program, t.kind) == (program, kind))
