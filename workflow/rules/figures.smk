# A rule for each figure of the catalogue, named by the first word of its file.

from numit.catalogue.captions import describe_canvas, shows_simulation
from numit.catalogue.figures import FIGURES
from numit.catalogue.targets import locate_figure

for figure in FIGURES.values():

    rule:
        name:
            f"plot_{figure.short_name}"
        input:
            **{key: locate_need(need, *figure.requires) for key, need in figure.needs.items()},
            stale=watch_records(f"plot_{figure.short_name}"),
        output:
            locate_figure(figure, "pdf"),
            mark_for_report(locate_figure(figure, "png"), figure.target),
        log:
            f"{figure.folder}/logs/plot_{figure.short_name}.log",
        priority: 3
        localrule: True
        conda:
            ENVIRONMENT
        params:
            function=figure.draw,
            options=read_plan(figure.options),
            canvas=read_plan(describe_canvas, figure=figure),
            simulated=read_plan(shows_simulation, target=figure.target),
            code=fingerprint_script("plot", figure.draw),
        script:
            "../../scripts/plot.py"
