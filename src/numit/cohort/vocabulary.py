"""The words in files' names that show what a part of the name stands for."""

# Nobody is one of these in one recording and not in the next.
GROUP_WORDS = frozenset(
    """
    patient patients pat case cases controls healthy hc hcs cn td nc group grp site cohort
    mdd depressed depression ad alzheimer mci ftd dementia pd parkinson sz scz schizophrenia
    adhd asd autism bipolar ocd ptsd epilepsy stroke tbi mcs uws insomnia
    young younger old older elderly child children adult adults male female men women
    wt ko expert experts novice novices
    """.split()
)
# A control is a kind of person as often as it is a condition.
CONTROL_WORDS = frozenset({"control", "ctrl", "ctl", "con"})
# With a number, these count the times at which one person was recorded.
OCCASION_WORDS = frozenset(
    "ses sess session visit day night week time timepoint block trial cond condition".split()
)
# States that one person passes through.
CONDITION_WORDS = OCCASION_WORDS | frozenset(
    """
    rest resting task baseline pre post before after followup on off
    ec eo eyes open closed eyesopen eyesclosed
    awake wake sleep rem nrem sedation sedated anaesthesia anesthesia recovery
    placebo pla plac pcb sham saline drug active verum stim tms tdcs
    lsd psilocybin psil ketamine ket dmt mdma propofol
    """.split()
)
