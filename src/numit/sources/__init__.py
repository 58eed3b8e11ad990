"""From MEG sensors to the regions of an atlas, by a beamformer."""
