"""FORWARD"""

from virialflow.fitting.results import Agreement as Agreement
from virialflow.fitting.results import Outlier as Outlier
from virialflow.fitting.results import Verdict as Verdict
from virialflow.fitting.results import score as score
from virialflow.fitting.verdicts import EXPLAINED_CHI2_PER_POINT as EXPLAINED_CHI2_PER_POINT
from virialflow.fitting.verdicts import FEW_ROWS as FEW_ROWS
from virialflow.fitting.verdicts import MEDIAN_TO_DEVIATION as MEDIAN_TO_DEVIATION
from virialflow.fitting.verdicts import OUTLIER_DEVIATIONS as OUTLIER_DEVIATIONS
from virialflow.fitting.verdicts import SAME_TEMPERATURE as SAME_TEMPERATURE
from virialflow.fitting.verdicts import SPHERE_STEEPNESS as SPHERE_STEEPNESS
from virialflow.fitting.verdicts import GasSummary as GasSummary
from virialflow.fitting.verdicts import Tally as Tally
from virialflow.fitting.verdicts import agreements as agreements
from virialflow.fitting.verdicts import anisotropy_conflict as anisotropy_conflict
from virialflow.fitting.verdicts import outliers as outliers
from virialflow.fitting.verdicts import outlying as outlying
from virialflow.fitting.verdicts import scatter as scatter
from virialflow.fitting.verdicts import summarize as summarize
