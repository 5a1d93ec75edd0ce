"""Map files, as GIS programs write them."""

import json
import math
import socket
import sqlite3
import stat
import subprocess
import sys
import tempfile
import zipfile
from contextlib import closing

import geopandas
import pytest
import shapely
from readers.licenses.test_areas import BOX, EAST, HOLE, RING, WEST, projected
from support import WINDOWS, layer_bytes, problems, source, zipped

from core.readers.layers.frames import read_layer
from core.readers.licenses.files import read_licenses
from core.readers.source import Source

FIELDS = {"incumbent": "Señal & Co", "channels": "1-A"}
FRAME = geopandas.GeoDataFrame([FIELDS], geometry=[BOX], crs=4269)
PACKAGE = layer_bytes(FRAME, ".gpkg")
ODD = "a!b?c#d%20[e] é;f"
DATA = (
    '<ExtendedData><Data name="incumbent"><value>Señal &amp; Co</value></Data>'
    '<Data name="channels"><value>1-A</value></Data></ExtendedData>'
)
PIN = "<Point><coordinates>-105,39.65,0</coordinates></Point>"


def positions(shape, *more):
    return [[x, y, *more] for x, y in shape.exterior.coords]


def geojson(geometry, fields=FIELDS, **more):
    feature = {"type": "Feature", "properties": fields, "geometry": geometry}
    return json.dumps({"type": "FeatureCollection", "features": [feature], **more})


def arcgis(*rings, reference=None, **more):
    feature = {"attributes": FIELDS, "geometry": {"rings": rings}}
    reference = reference or {"wkid": 4269}
    return json.dumps({"spatialReference": reference, "features": [feature], **more})


def curved(*rings):
    return arcgis(*rings).replace("rings", "curveRings")


def online(*sets):
    return json.dumps({"layers": [{"featureSet": json.loads(text)} for text in sets]})


def clockwise(shape):
    return positions(shapely.orient_polygons(shape, exterior_cw=True))


def outline(shape, *holes):
    def ring(side, shape):
        text = "\n\t".join(f"{x},{y},0" for x, y in positions(shape))
        return f"<{side}><LinearRing><coordinates>{text}</coordinates></LinearRing></{side}>"

    inner = "".join(ring("innerBoundaryIs", hole) for hole in holes)
    return f"<Polygon>{ring('outerBoundaryIs', shape)}{inner}</Polygon>"


def mark(fields=DATA, geometry=None, name="FAKE-1"):
    return f"<Placemark><name>{name}</name>{fields}{geometry or outline(BOX)}</Placemark>"


def kml(*content):
    head = '<?xml version="1.0" encoding="UTF-8"?><kml xmlns="http://www.opengis.net/kml/2.2">'
    # ArcGIS leaves this prefix undeclared.
    return f'{head}<Document xsi:schemaLocation="x">{"".join(content)}</Document></kml>'


def link(address):
    return f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink>"


def altered(tmp_path, script):
    path = tmp_path / "altered.gpkg"
    path.write_bytes(PACKAGE)
    with closing(sqlite3.connect(path)) as package:
        package.executescript(script)
    return source(path.read_bytes(), path.name)


POLYGON = shapely.geometry.mapping(BOX)
ARCGIS_TABLE = """<description><![CDATA[<html><head><script>var a = 1;</script></head><body>
<table><tr><td>FAKE-1</td></tr><tr><td><table>
<tr>\n<td>Licensee</td>\n<td>Señal &amp; Co</td>\n</tr><tr><td>Channels</td><td>1-A</td></tr>
<tr><td>FRN</td><td>&lt;Null&gt;</td></tr></table></td></tr></table></body></html>]]></description>"""
THE_BOX = {
    "a note first.geojson": geojson(POLYGON, {"note": "Total", "Geometry": "x"} | FIELDS),
    "a list.geojson": geojson(POLYGON, FIELDS | {"channels": ["1-A"]}),
    "collection.geojson": geojson({"type": "GeometryCollection", "geometries": [POLYGON]}),
    "xyzm.geojson": geojson({"type": "Polygon", "coordinates": [positions(BOX, 0, None)]}),
    "open.geojson": geojson({"type": "MultiPolygon", "coordinates": [[positions(BOX)[:-1]]]}),
    "geojson.zip": zipped({"a/b.geojson": geojson(POLYGON)}),
    "gpkg.zip": zipped({"a/B.GPKG": PACKAGE, "__MACOSX/a/._B.GPKG": "", "read me.txt": ""}),
    "esri.json": arcgis(clockwise(BOX)),
    "online.json": online('{"features": []}', arcgis(clockwise(BOX))),
    "straight curves.json": curved(clockwise(BOX)),
    "described.geojson": geojson(
        POLYGON, FIELDS | {"PEA": 1, "pea_": "x", "County": "Kings", "COUNTY": 1, "North": "yes"}
    ),
    "backward.json": arcgis(positions(BOX, 0, None)[:-1]),
    "two rings.json": arcgis(clockwise(WEST), clockwise(EAST), clockwise(EAST)),
    "102100.json": arcgis(clockwise(projected(3857)), reference={"wkid": 102100}),
    "latest.json": arcgis(clockwise(projected(2232)), reference={"wkid": 1, "latestWkid": 2232}),
    "4326.0.json": arcgis(clockwise(BOX), reference={"wkid": 4326.0}),
    "wkt.json": arcgis(clockwise(BOX), reference={"wkt": FRAME.crs.to_wkt("WKT1_ESRI")}),
    "earth.kml": kml(mark()),
    "no suffix": kml(mark()),
    "utf-16.kml": kml(mark()).replace("UTF-8", "UTF-16").encode("utf-16"),
    "folders.kml": "\n" + kml(f"<Folder><Folder>{mark()}</Folder></Folder>"),
    "spaces.kml": kml(mark()).replace(",", ", "),
    "parts.kml": kml(mark(DATA, f"<MultiGeometry>{outline(WEST)}{outline(EAST)}</MultiGeometry>")),
    "schema.kml": kml(
        mark(
            '<ExtendedData><SchemaData><SimpleData name="Licensee">Señal &amp; Co</SimpleData>'
            '<SimpleData name="channels">1-A</SimpleData></SchemaData></ExtendedData>'
        )
    ),
    "arcgis.kml": kml(mark(ARCGIS_TABLE)),
    "typed.kml": kml(mark("<description>Incumbent: Señal &amp; Co\nchannels = 1-A</description>")),
    "earth.kmz": zipped({"doc.kml": kml(mark())}),
    "any member.kmz": zipped({"files/icon.png": "", "Zoné 1.KML": kml(mark())}),
    "linked.kmz": zipped(
        {
            "layers/a b.kml": kml(mark(), link("../doc.kml")),
            "doc.kml": kml(link("layers/a%20b.kml")),
        }
    ),
}


def only_shape(file):
    (found,) = read_licenses(file).value
    assert (found.incumbent, found.channels, found.area.pea) == ("Señal & Co", "1-A", None)
    return shapely.from_wkb(found.area.polygon)


@pytest.mark.parametrize("name", THE_BOX)
def test_containers_of_one_rectangle(name):
    assert only_shape(source(THE_BOX[name], name)).symmetric_difference(BOX).area < 1e-9


def test_holes_and_an_island_in_one():
    island = shapely.box(-105.04, 39.64, -105.01, 39.66)
    rings = [clockwise(island), clockwise(HOLE)[::-1], clockwise(BOX)]
    parts = f"<MultiGeometry>{outline(BOX, HOLE)}{outline(island)}</MultiGeometry>"
    for text in (arcgis(*rings), arcgis(*(r[::-1] for r in rings)), kml(mark(DATA, parts))):
        assert only_shape(source(text, "x")).equals((BOX - HOLE) | island)


def test_an_arcgis_hole_across_180():
    outer = [[178, 51], [178, 53], [-178, 53], [-178, 51]]
    hole = [[178.5, 52], [179.5, 52], [179.5, 52.5], [178.5, 52.5]]
    assert only_shape(source(arcgis(outer, hole), "x.json")).area == 8 - 0.5


def at(x, y):
    return [-105 + x, 39 + y]


CURVES = {
    "a buffer": ([at(0, 1), {"a": [at(0, 1), at(0, 0), 0, 1]}], math.pi),
    "a circle by two points": ([at(0, 1), {"c": [at(0, 1), at(0, -1)]}], math.pi),
    "half by three points": ([at(-1, 0), {"c": [at(1, 0), at(0.6, 0.8)]}], math.pi / 2),
    "a quarter": ([at(0, 0), at(0, 1), {"a": [at(1, 0), at(0, 0), 1, 1]}], math.pi / 4),
    "three quarters": ([at(0, 0), at(0, 1), {"a": [at(1, 0), at(0, 0), 0, 0]}], 3 * math.pi / 4),
    "three by points": ([at(0, 0), at(0, 1), {"c": [at(1, 0), at(-1, 0)]}], 3 * math.pi / 4),
    "a quarter of a tilted ellipse": (
        [at(0, 0), at(1, 1), {"a": [at(0.5, -0.5), at(0, 0), 1, 1, math.pi / 4, 2**0.5, 0.5]}],
        math.pi / 4,
    ),
    # x = 3t and y = 3t(1 - t), a parabola.
    "a Bezier curve": ([at(0, 0), {"b": [at(3, 0), at(1, 1), at(2, 1)]}], 1.5),
}


@pytest.mark.parametrize("kind", CURVES)
def test_arcgis_true_curves(kind):
    ring, area = CURVES[kind]
    assert only_shape(source(curved(ring), "x.json")).area == pytest.approx(area, rel=5e-5)


@pytest.mark.parametrize("code_page", [0, 0x57])
@pytest.mark.parametrize(
    ("encoding", "stated"), [("utf-8", {}), ("cp1252", {}), ("utf-8", {"a.cpg": "65001"})]
)
def test_a_shapefile_that_does_not_name_its_encoding(tmp_path, encoding, stated, code_page):
    name = "O\u2019Señal"
    FRAME.assign(incumbent=name).to_file(tmp_path / "a.shp", encoding=encoding)
    parts = {p.name: bytearray(p.read_bytes()) for p in tmp_path.iterdir() if p.suffix != ".cpg"}
    parts["a.dbf"][29] = code_page
    assert read_licenses(source(zipped(parts | stated), "a.zip")).value[0].incumbent == name


def test_placemarks_may_spell_a_field_in_two_ways():
    typed = mark("<description>Licensee: B\nChannel: 2-A</description>")
    found = read_licenses(source(kml(mark(), typed), "x.kml")).value
    assert [(one.incumbent, one.channels) for one in found] == [("Señal & Co", "1-A"), ("B", "2-A")]


def test_what_google_earth_does_not_show_gets_a_notice():
    members = {"doc.kml": kml(mark(DATA + "<visibility>0</visibility>")), "old.kml": kml(mark())}
    loaded = read_licenses(source(zipped(members), "x.kmz"))
    assert len(loaded.value) == 1
    assert '"old.kml"' in loaded.notices[0] and "not read" in loaded.notices[0]
    assert '1 hidden placemark: feature 1 ("FAKE-1")' in loaded.notices[1]


def test_a_feature_with_no_shape_gets_a_notice():
    loaded = read_licenses(source(geojson(None, FIELDS | {"pea": 20}), "x.geojson"))
    assert loaded.value[0].area.pea == 20 and "1 feature with no shape" in loaded.notices[0]


def test_pins_and_labels_get_notices():
    labeled = mark(DATA, f"<MultiGeometry>{PIN}{outline(BOX)}</MultiGeometry>")
    loaded = read_licenses(source(kml(labeled, mark("", PIN, "Office")), "x.kml"))
    assert [found.label for found in loaded.value] == ['feature 1 ("FAKE-1")']
    assert 'with no incumbent: feature 2 ("Office")' in loaded.notices[0]
    assert 'only the polygons count: feature 1 ("FAKE-1")' in loaded.notices[1]


def stored(tmp_path, wkb):
    """A GeoPackage whose shape is these bytes."""
    with closing(sqlite3.connect(":memory:")) as package:
        package.deserialize(PACKAGE)
        triggers = package.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        script = "".join(f'DROP TRIGGER "{name}";' for (name,) in triggers)
    return altered(tmp_path, f"{script} UPDATE layer SET geom = x'47500001ad100000{wkb}'")


def test_open_rings_and_curves_in_a_geopackage(tmp_path):
    points = BOX.wkb_hex[26:]
    assert only_shape(stored(tmp_path, f"01030000000100000004000000{points[:-32]}")).equals(BOX)
    circle = only_shape(stored(tmp_path, f"010A00000001000000010800000005000000{points}"))
    assert circle.area == pytest.approx(3.14159265 * (0.075**2 + 0.05**2), rel=2e-5)
    one_point = stored(tmp_path, f"01030000000100000001000000{points[:32]}")
    assert "feature 1, column geometry" in problems(read_licenses, one_point)[0]


REFUSED = {
    'add a line "incumbent: …" to the description': (kml(mark("")), "x.kml"),
    'feature 2 ("B"), column incumbent: it is empty': (kml(mark(), mark("", name="B")), "x.kml"),
    "not a list of longitude,latitude": (kml(mark()).replace(",", " "), "x.kml"),
    "given twice": (kml(mark(DATA + DATA.replace("1-A", "2-A"))), "x.kml"),
    "has no placemarks": (kml(), "x.kml"),
    "not valid KML": (kml(mark())[:-20], "x.kml"),
    "does not link to them": (zipped({"new.kml": kml(mark()), "old.kml": kml(mark())}), "x.kmz"),
    "exactly one map file": (zipped({"a.gpkg": PACKAGE, "b.gpkg": PACKAGE}), "x.zip"),
    "features are missing": (arcgis(clockwise(BOX), exceededTransferLimit=True), "x.json"),
    "one page": (geojson(POLYGON, properties={"exceededTransferLimit": True}), "x.geojson"),
    "not on its curve": (curved([[-105, 39], {"a": [[-104, 39], [-104.9, 39], 0, 1]}]), "x.json"),
    "and has 2": (online(arcgis(clockwise(BOX)), arcgis(clockwise(BOX))), "x.json"),
    "has no features": ('{"type": "FeatureCollection", "features": []}', "x.geojson"),
    "no column for incumbent": (json.dumps(POLYGON), "x.geojson"),
    "file geodatabase": (zipped({"a.gdb/a00000001.gdbtable": ""}), "x.zip"),
    "give the KMZ file itself": (zipped({"a.kmz": ""}), "x.zip"),
    "quantized": (arcgis(clockwise(BOX), transform={"scale": [1, 1]}), "x.json"),
    "with a known CRS": (arcgis(clockwise(BOX), reference={"wkid": 1}), "x.json"),
    "not within its outline": (
        arcgis(clockwise(WEST), clockwise(HOLE)[::-1]),
        "x.json",
    ),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals(cause):
    content, name = REFUSED[cause]
    (problem,) = problems(read_licenses, source(content, name))
    assert problem.startswith(name) and cause in problem


def test_a_plain_table_loads_no_geopandas():
    script = (
        "import sys; from core.readers.licenses.files import read_licenses, Source;"
        f"read_licenses(Source('x', b'incumbent,wkt\\nA,\"POLYGON(({RING}))\"'));"
        "print('geopandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"False"


@pytest.mark.parametrize("folder", [ODD, "a?b#c%20[d] é"])
@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".zip", ".geojson"])
def test_odd_paths(tmp_path, monkeypatch, folder, suffix):
    folder = folder.replace("?", "") if WINDOWS else folder  # which forbids it
    content = layer_bytes(FRAME, suffix.replace(".shp", ".zip"))
    path = tmp_path / folder / (folder + suffix)
    path.parent.mkdir()
    if suffix == ".shp":
        with source(content).unzip(10**6) as archive:
            for part in archive.named("*"):
                path.with_suffix(part.filename[-4:]).write_bytes(archive.zip.read(part))
    else:
        path.write_bytes(content)
    before = sorted(path.parent.iterdir())
    monkeypatch.setattr(tempfile, "tempdir", str(path.parent))
    assert only_shape(Source(str(path))).equals(BOX)
    assert only_shape(source(content, "upload")).equals(BOX)
    assert len(read_layer(Source(str(path)), bulk=True, geometry=False)) == 1
    assert sorted(path.parent.iterdir()) == before


@pytest.fixture
def address(monkeypatch):
    """An address on loopback that nothing may connect to."""
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/x"
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_no_file_leads_to_another(address, write):
    other = write("other.kml", kml(mark()))
    definition = write("definition", "<a> +proj=longlat +datum=NAD83 <>")
    for target in (address, other):
        vrt = (
            f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{target}</SrcDataSource>'
            "</OGRVRTLayer></OGRVRTDataSource>"
        )
        entity = f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{target}">]><kml>{mark(name="&e;")}</kml>'
        linked = {"type": "link", "properties": {"href": str(target), "type": "proj4"}}
        cases = [
            (kml(link(target)), "x.kml", "never followed"),
            (zipped({"doc.kml": kml(link(target))}), "x.kmz", "never followed"),
            (entity, "x.kml", "never expanded"),
            (f'<!DOCTYPE kml SYSTEM "{target}"><kml>&e;</kml>', "x.kml", "never expanded"),
            (geojson(POLYGON, crs=linked), "x.geojson", "known CRS"),
            (vrt, "x.gpkg", "damaged"),
            (vrt, "x.shp", "damaged"),
            (vrt, "x.vrt", "no column for"),
            (vrt, "x.kml", "no placemarks"),
            (vrt, "x.json", "not valid JSON"),
            (zipped({"a.gpkg": vrt}), "x.zip", "damaged GeoPackage"),
        ]
        for content, name, cause in cases:
            assert cause in problems(read_licenses, Source(str(write(name, content))))[0]
    for stated in (f"+init={definition}:a", f"+proj=longlat +ellps=GRS80 +nadgrids={address}"):
        crs = {"type": "name", "properties": {"name": stated}}
        with source(layer_bytes(FRAME, ".zip")).unzip(10**6) as archive:
            parts = {part.filename: archive.zip.read(part) for part in archive.named("*")}
        prj = FRAME.crs.to_wkt("WKT1_GDAL")[:-1] + f',EXTENSION["PROJ4","{stated}"]]'
        for file in (
            source(geojson(POLYGON, crs=crs), "x.geojson"),
            source(arcgis(clockwise(BOX), reference={"wkt": stated}), "x.json"),
            source(zipped(parts | {"in/layer.prj": prj}), "x.zip"),
            altered(other.parent, f"UPDATE gpkg_spatial_ref_sys SET definition = '{prj}'"),
        ):
            assert "depends on another file" in problems(read_licenses, file)[0]
    partly = read_licenses(source(kml(mark(), link(address)), "x.kml"))
    assert len(partly.value) == 1 and "never followed" in partly.notices[0]


def test_a_geopackages_views_and_virtual_tables(address, tmp_path):
    def view(query):
        return f"PRAGMA legacy_alter_table = 1; ALTER TABLE layer RENAME TO base; CREATE VIEW layer AS {query}"  # noqa: E501

    def virtual(name):
        create = f"CREATE VIRTUAL TABLE {name} USING VirtualOGR(''{address}'')"
        row = f"('table', '{name}', '{name}', 0, '{create}')"
        return f"PRAGMA writable_schema = 1; INSERT INTO sqlite_master VALUES {row};"

    endless = (
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT base.* FROM base, n"
    )
    for script in (
        view(f"SELECT *, gdal_get_pixel_value('{address}', 1, 'pixel', 0, 0) AS x FROM base"),
        view(endless),
        "DROP TABLE layer;" + virtual("layer"),
        view("SELECT base.* FROM base, outside;") + virtual("outside"),
    ):
        assert "from the file alone" in problems(read_licenses, altered(tmp_path, script))[0]
    for script in (view("SELECT * FROM base"), virtual("unused")):
        assert only_shape(altered(tmp_path, script)).equals(BOX)


def test_a_zip_gives_no_links_and_no_paths(tmp_path, write, monkeypatch):
    member = zipfile.ZipInfo("a.gpkg")
    member.create_system, member.external_attr = 3, (stat.S_IFLNK | 0o777) << 16
    with zipfile.ZipFile(tmp_path / "link.zip", "w") as archive:
        archive.writestr(member, str(write("other.gpkg", PACKAGE)))
    assert "damaged GeoPackage" in problems(read_licenses, Source(str(tmp_path / "link.zip")))[0]
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert only_shape(source(zipped({"../out.gpkg": PACKAGE}), "x.zip")).equals(BOX)
    assert not (tmp_path / "out.gpkg").exists()
