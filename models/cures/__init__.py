"""What a cure is worth: the well's recent flow, a forecast with the job and without, and money."""
