from numit.launch.job import logged
from numit.stages.fit_var import load_fits
from numit.stages.subset_tables import region_names, write_subsets
from numit.var.atoms import decompose_var
from numit.var.match import matched_atoms

with logged(snakemake.log[0]):
    fits, shrunk = load_fits(snakemake.input.models), load_fits(snakemake.input.shrunk)
    split, measure = snakemake.params.split, snakemake.wildcards.measure
    atoms = {name: decompose_var(model, split, measure) for name, model in fits.models.items()}
    who = {"group": fits.group, "subject": fits.subject}
    regions = region_names(fits.channels, fits.regions, split)
    plain = [(who | {"condition": name} | regions, own) for name, own in atoms.items()]
    write_subsets(snakemake.output.plain, plain)

    baseline, matched = next(iter(atoms.values())), []
    for name, model in shrunk.models.items():
        pair = matched_atoms(baseline, atoms[name], decompose_var(model, split, measure))
        for side, own in zip(("baseline", "condition"), pair, strict=True):
            matched.append((who | {"condition": name, "side": side}, own))
    write_subsets(snakemake.output.matched, matched)
