namespace Perdure.Tests.References;

/// <summary>The figures that a person acts on, each against a closed form.</summary>
public class AnswerTests
{
    private static readonly ReferenceTable Table = new(
        0.05,
        "",
        new(
            "A rare bad batch is the mission's risk",
            "Twenty times the rate makes four failures 160,000 times as likely",
            "{mission: 5y, code: 8+3, topology: {drives: 110}, drive: {failure: {afr: 1%}, repair: 2d}, correlation: {batches: {probability: 5%, factor: 20}}}",
            new Figure("causes/bad_batch", 0.98, 1))
        { Options = "--metrics loss_probability", Precision = 0.15 },
        new(
            "Nodes are the risk until the drives wear out",
            "A node is three times as likely to be down as a young drive",
            WearsOutLate,
            new Figure("causes/with_node", 0.98, 1)),
        new(
            "The causes are the mission's without its loss probability",
            "As with it",
            WearsOutLate,
            new Figure("causes/with_node", 0.97, 1))
        { Options = "--metrics mttdl_hours", Precision = 0.15 },
        new(
            "Nines per object",
            "Iliadis's clustered EAFDL",
            "{code: 8+3, topology: {drives: 11000}, drive: {failure: {afr: 1.5%}, repair: 24h}}",
            Figure.Near("annual_fraction_lost", 3.4356e-13, 0.02),
            new Figure("object_nines", 12.42, 12.51)),
        new(
            "The share lost without repair",
            "The binomial tail over the years",
            "{mission: 5y, code: 4+4, drive: {failure: {afr: 2%}, repair: none}}",
            Figure.Near("annual_fraction_lost", 6.826186610e-5, 1e-8)),
        new(
            "The share lost without repair is the same however the stripes are spread",
            "Each stripe's binomial tail",
            "{mission: 5y, code: 4+4, topology: {drives: 60}, placement: declustered, drive: {failure: {afr: 2%}, repair: none}}",
            Figure.Near("annual_fraction_lost", 6.826186610e-5, 1e-8)),
        new(
            "A bad block or the pool",
            "Three failures within a rebuild",
            "{mission: 5y, code: 'raid6:6', drive: {capacity: 16TB, failure: {afr: 2%}, repair: 7d, sector_errors: {bit_error_rate: 1e-15}}}",
            Figure.Near("outright_loss_probability", 8.827e-7, 0.03)),
        new(
            "A bad block does not take a raidz pool",
            "Three failures within a rebuild take everything, over five years",
            "{mission: 5y, code: 'raidz2:6', drive: {capacity: 16TB, failure: {afr: 2%}, repair: 7d, sector_errors: {bit_error_rate: 1e-15}}}",
            Figure.Near("annual_fraction_lost", 8.827e-7 / 5, 0.03)),
        new(
            "Three drives at once",
            "2 C(6,3) / C(12,3)",
            "{code: 'raid60:12', drive: {failure: {afr: 2%}, repair: 2d}}",
            Figure.Near("at_once/loss_probability", 2.0 / 11, 1e-12))
        { Options = "--at-once drive=3" },
        new(
            "Three nodes at once",
            "960 groups fall on about 1 - exp(-960/560) of the 560 triples",
            "{code: 3x, topology: {nodes: 16, drives: 192}, placement: {domain: node, placement_groups: 960}, drive: {failure: {afr: 1%}, repair: 1h}}",
            new Figure("at_once/loss_probability", 0.76, 0.88))
        { Options = "--at-once node=3 --metrics loss_probability" },
        new(
            "Failures survived from now",
            "Parities less failures",
            "{code: 4+2, drive: {failure: {afr: 1%}, repair: 1d}, degraded: [{drive: 0}, {drive: 1}]}",
            new Figure("fault_tolerance/drive", 2, 2),
            new Figure("fault_tolerance_now/drive", 0, 0))
        { Options = "--metrics loss_probability" },
        new(
            "The rate within the mission",
            "The cumulative hazard over the years: (5 × 0.015 Γ(1.5))² / 5",
            "{mission: 5y, code: 8+3, drive: {failure: {afr: 1.5%, distribution: weibull, shape: 2}, repair: 2d}}",
            Figure.Near("mission_afr", 8.835729338e-4, 1e-8))
        { Options = "--metrics loss_probability" });

    private const string WearsOutLate = """
        mission: 3y
        code: 8+3
        topology: {nodes: 11, drives: 132}
        placement: {domain: node}
        drive: {failure: {afr_by_age: [{from: 0y, afr: 0.5%}, {from: 5y, afr: 30%}]}, repair: 2d}
        node: {failure: {afr: 1%}, repair: 3d}
        """;

    public static TheoryData<string> Names => Table.Names;

    [Theory]
    [MemberData(nameof(Names))]
    public void Reference(string name) => Table.Check(name);
}
