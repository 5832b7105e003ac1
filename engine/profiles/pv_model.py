"""From irradiance to AC output for each kWp, with pvlib."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.project.estimates import RoofFace

POWER_PER_DEGREE = -0.003  # of the n-type (TOPCon) panels sold today
ROOF_COOLING = {"u0": 20.0, "u1": 3.2}  # Faiman's coefficients for panels close to a roof


@dataclass(frozen=True)
class Sky:
    """The sun's position at the middle of each step."""

    zenith: Floats
    azimuth: Floats
    above_air: Floats  # W/m2 at the top of the atmosphere

    @classmethod
    def at(cls, utc_times: Any, latitude: float, longitude: float) -> "Sky":
        import pandas as pd
        from pvlib import irradiance, solarposition

        times = pd.DatetimeIndex(utc_times.astype("datetime64[ns]"), tz="UTC")
        sun = solarposition.ephemeris(times, latitude, longitude)
        return cls(
            sun["apparent_zenith"].to_numpy(),
            sun["azimuth"].to_numpy(),
            irradiance.get_extra_radiation(times).to_numpy(),
        )


def ac_per_kwp(
    sky: Sky,
    ghi: Floats,
    dhi: Floats,
    air_c: Floats,
    wind: Floats | float,
    faces: Sequence[RoofFace],
    losses: float,
    dc_ac_ratio: float,
) -> Floats:
    """kW. As in PVGIS, `losses` include the inverter's."""
    from pvlib import iam, irradiance, pvsystem, temperature

    height = np.cos(np.radians(sky.zenith))
    dhi = np.where(height > 0.05, np.minimum(dhi, ghi), ghi)
    dni = np.minimum((ghi - dhi) / np.maximum(height, 0.05), 1100)
    output = np.zeros(len(ghi))
    for face in faces:
        angles = face.tilt_degrees, face.azimuth_degrees, sky.zenith, sky.azimuth
        light = irradiance.get_total_irradiance(
            *angles, dni, ghi, dhi, dni_extra=sky.above_air, albedo=0.2, model="perez"
        )
        diffuse = iam.martin_ruiz_diffuse(face.tilt_degrees)
        diffuse_iam = diffuse["sky"] if isinstance(diffuse, dict) else diffuse[0]  # it differs between pvlib versions
        absorbed = light["poa_direct"] * iam.martin_ruiz(irradiance.aoi(*angles)) + light["poa_diffuse"] * diffuse_iam
        cell_c = temperature.faiman(light["poa_global"], air_c, wind, **ROOF_COOLING)
        output += face.share * np.nan_to_num(pvsystem.pvwatts_dc(absorbed, cell_c, 1.0, POWER_PER_DEGREE))
    return np.clip(output / sum(face.share for face in faces) * (1 - losses), 0, 1 / dc_ac_ratio)
