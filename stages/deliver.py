"""Put every level's weights into the Unity project of one job under `deliver`."""

import sys

from lightkiln.pipeline import deliver_job, stage

with stage():
    deliver_job(sys.argv[1])
