"""Unknown headers draw a suggestion that can be pasted, and none is used until it is."""

import pytest

import favadlib as fv
from tests.support import pasted, refuses, warns_of_data

SYSTEMS = {
    "Portuguese": "Município;Custo da rede;Extensão da rede (km);Nº de ligações;Pressão (mca);Perdas reais (m³/ano)",
    "Spanish": "Localidad;Población;Longitud de red (km);Acometidas;Presión media (m);Pérdidas reales (m3/año)",
    "French": "Commune;Habitants;Linéaire de réseau (km);Nombre de branchements;Pression (m);Pertes réelles (m3/an)",
    "Italian": "Comune;Abitanti;Lunghezza rete (km);Numero allacci;Pressione media (m);Perdite reali (mc/anno)",
    "coded": "WS_NAME;SD_CONN_DENSITY;SD_LEN_MAINS_KM;SD_SVC_CONN;SD_AVG_PRES_M;WL_REAL_LOSS_M3",
    "mistyped": "Name;Staff;Lenght of mains (km);Conections;Presure (m);Real loses (m3)",
}


@pytest.mark.parametrize("language", SYSTEMS)
def test_systems(language, save):
    path = save(f"{SYSTEMS[language]}\nAlta;30000;120;8400;35;610000\n")
    with pytest.raises(fv.InputError) as refusal:
        fv.read_systems(path)
    found = fv.read_systems(path, pasted(refusal.value.findings))
    assert found.iloc[0, :5].tolist() == ["Alta", 120, 8400, 35, pytest.approx(610)]


def test_a_table_that_is_partly_known_is_read_and_its_advice_follows_it(save):
    path = save("Name,Rede (km),Connections,Pressure (m),Real losses (Ml)\nAlta,120,8400,35,610\n")
    with warns_of_data("inputs_not_found") as found:
        systems = fv.read_systems(path)
    assert "mains_km" not in systems
    with refuses("columns_missing", names=("mains_km",), advice=found[0].values["advice"].text):
        fv.benchmark(systems)
    assert pasted(found) == {"mains_km": ("Rede (km)", "km")}


def test_every_missing_unit_is_asked_for_at_once_and_none_is_guessed(save):
    with refuses("no_unit") as refusal:
        fv.read_systems(save('Code,Mains,Connections,"Pressure ""P"""\nAlta,120,8400,35\n'), {"name": "Code"})
    assert pasted(refusal.value.findings) == {
        "name": "Code",
        "mains_km": ("Mains", "UNIT"),
        "pressure_m": ('Pressure "P"', "UNIT"),
    }


@pytest.mark.parametrize(
    "headers",
    [
        "Data e hora;Vazão (l/s);Pressão de entrada (mca);Pressão no ponto crítico (mca)",
        "Fecha;Caudal (l/s);Presión aguas abajo (m);Presión punto crítico (m)",
        "Horodatage;Débit (l/s);Pression aval (m);Pression point critique (m)",
        "Data;Portata (l/s);Pressione valle (m);Pressione punto critico (m)",
    ],
)
def test_logs(headers, save):
    path = save(f"{headers}\n2025-05-13 02:00;10;50;25\n")
    with warns_of_data("pressure_not_read") as caught:
        assert list(fv.read_log(path)) == ["inflow_m3_h"]
    found = fv.read_log(path, pasted(caught)).iloc[0]
    assert found.to_dict() == {"inflow_m3_h": 36, "inlet_pressure_m": 50, "critical_pressure_m": 25}


def test_times_that_are_not_in_the_first_column(save):
    path = save("No,Stamp of reading,Flow (l/s)\n1,2025-05-13 02:00,10\n")
    with refuses("no_times", header="No") as refusal:
        fv.read_log(path)
    assert fv.read_log(path, pasted(refusal.value.findings)).index[0].hour == 2


@pytest.mark.parametrize(
    ("read", "content", "code"),
    [
        (fv.read_systems, "Time,Flow (l/s),Pressure (m)\n2025-05-13 02:00,10,50\n", "file_is_log"),
        (fv.read_log, "Name,Mains (km),Connections,Pressure (m)\nAlta,120,8400,35\n", "file_is_systems"),
        (fv.read_systems, "Data da rotura;Material;Diâmetro\n13/05/2025;PVC;110\n", "file_is_register"),
        (fv.read_log, '\ufeff[{"time": 1}]', "file_is_json"),
        (fv.read_log, "[TITLE]\nNorth zone\n", "file_is_epanet_model"),
    ],
)
def test_the_wrong_kind_of_file_is_named(read, content, code, save):
    with refuses(code):
        read(save(content))
