using Perdure.Formats;
using Perdure.Formats.Provenance;
using Perdure.Formats.Scenarios;
using Perdure.Structure;
using Perdure.Studies.Variants;
using Perdure.Validation;

namespace Perdure.Studies.Advising;

/// <summary>
/// The changes that an owner could make to how a system is run. <see cref="LayoutProposals"/> has those of its layout.
/// </summary>
/// <param name="scenario">The system.</param>
/// <param name="document">Its keys, spelled out.</param>
internal sealed class Proposals(Scenario scenario, ScenarioDocument document)
{
    private const double WeekHours = 7 * 24;
    private const int MostNamed = 2;

    // A drive is sick if it fails so many times as often as its replacement would, or has unreadable sectors.
    private const double SickFactor = 2;

    private readonly IReadOnlyList<Lever> levers = Lever.Of(scenario);

    /// <summary>What can be done while parts are down.</summary>
    /// <param name="hasFindings">
    /// Whether an import has said what is wrong, by the names and with the remedies that it knows.
    /// </param>
    public IEnumerable<Proposal> Immediate(bool hasFindings)
    {
        if (scenario.IsDegraded)
        {
            if (Replacement(hasFindings) is { } replacement)
                yield return replacement;
            yield return new(ProposalKind.Recovered, "Finish the rebuild before any other work", [new("degraded", "healthy")]);
        }

        foreach (var lever in levers.Where(lever => lever.SpeedsRepair && !IsWait(lever)))
            yield return Pulled(lever, ProposalKind.FasterRepair);
        if (scenario.Repair.Discipline is Discipline.Serial)
        {
            yield return new(
                ProposalKind.FasterRepair,
                "Rebuild failed drives at the same time",
                [new("repair.discipline", "parallel")]);
        }

        if (scenario.AllDrives.All(drive => drive.Repair.IsNever))
        {
            yield return new(
                ProposalKind.FasterRepair,
                "Replace and rebuild each failed drive within a week",
                OfDrives("repair", "7d", _ => true));
        }
    }

    /// <summary>What guards against later failures.</summary>
    public IEnumerable<Proposal> Lasting()
    {
        if (scenario.Repair.Threshold + 1 is { } sooner && scenario.Codes.All(code => sooner < code.Width))
        {
            yield return new(
                ProposalKind.ShorterWait,
                $"Repair one failure sooner, at a threshold of {sooner}",
                [new(LazyLayout.Key, Baseline.Text(sooner))]);
        }

        if (SickReplacement() is { } healthier)
            yield return healthier;
        if (Spare() is { } spare)
            yield return spare;
        foreach (var lever in levers.Where(lever => lever.SpeedsRepair && IsWait(lever)))
            yield return Pulled(lever, ProposalKind.ShorterWait);
        if (OfDrives("sector_errors.scrub.period", "7d", IsSeldomScrubbed) is [_, ..] weekly)
            yield return new(ProposalKind.Scrub, "Scrub every week", weekly);
        var renewed = OfDrives(
            "age",
            "new",
            drive => drive is { Age.Hours: > 0, Failure.Hours: not Distributions.Exponential });
        if (renewed is not [])
            yield return new(ProposalKind.OtherDrives, "Replace the old drives with new ones", renewed);
        if (scenario.Correlation.Batches is { Size: not 1 })
        {
            yield return new(
                ProposalKind.OtherDrives,
                "Take each drive from a different batch",
                [new("correlation.batches.size", "1")]);
        }
    }

    public IEnumerable<Proposal> LastResorts() => levers
        .Where(lever => lever.IsDriveFailure)
        .Select(lever => new Proposal(ProposalKind.LastResort, "Use drives that fail half as often", lever.Settings(2)));

    private static bool IsSeldomScrubbed(Drive drive) => drive.SectorErrors is { Scrub: null or { Period.Hours: > WeekHours } };

    private static bool IsWait(Lever lever) =>
        lever.Present[0].Key.Split('.')[^1] is "replacement" or "restock" or "detection_delay";

    private static Proposal Pulled(Lever lever, ProposalKind kind)
    {
        var settings = lever.Settings(2, digits: 3);
        var to = settings.DistinctBy(setting => setting.Value).ToArray() is [var only] ? $", to {only.Value}" : "";
        return new(kind, $"{(lever.RisesToHelp ? "Double" : "Halve")} {lever.Name}{to}", settings);
    }

    private Proposal? Replacement(bool hasFindings)
    {
        var waiting = scenario.Degraded
            .Index()
            .Where(entry => entry.Item is { Rebuilt: 0, TimeLeft: null, Fitted: false })
            .ToList();
        if (waiting.Count == 0)
            return null;
        var lowered = new LoweredScenario(scenario);
        var hardware = HardwareBuilder.Build(lowered, new());
        var parts = DegradedStart.Locate(lowered, hardware).ToArray();
        var areDrives = waiting.TrueForAll(entry => parts[entry.Index] < hardware.Drives);
        var names = hasFindings ? null : Names(hardware, [.. waiting.Select(entry => parts[entry.Index])]);
        return new(
            ProposalKind.ReplaceNow,
            names is null
                ? "Bring back or replace what is down, now"
                : $"{(areDrives ? "Replace" : "Repair or replace")} {names} now",
            [.. waiting.Select(entry => new Setting($"degraded.{entry.Index}.onto", "replacement"))]);
    }

    // The new drive is filled while the old one is still in place, so no data is exposed.
    private Proposal? SickReplacement()
    {
        var sick = scenario.DriveTypes.Where(type => IsSick(type.Value)).ToDictionary();
        if (sick.Count == 0)
            return null;
        var hardware = HardwareBuilder.Build(new(scenario), new());
        int[] drives =
        [
            .. Enumerable.Range(0, hardware.Drives)
                .Where(drive => hardware.Types[hardware.TypeOf[drive]].Name is { } type && sick.ContainsKey(type)),
        ];
        if (drives.Length == 0)
            return null;
        var names = Names(hardware, drives) ?? $"the {(drives.Length == 1 ? "drive" : "drives")} of type {Words.List(sick.Keys)}";
        return new(
            ProposalKind.ReplaceSick,
            $"Replace {names} before {(drives.Length == 1 ? "it fails" : "they fail")}",
            [.. sick.Select(type =>
                new Setting(Keys.Drive(type.Key), document.Get("drive_types." + type.Value.ReplacedBy) ?? "{}"))]);
    }

    private bool IsSick(Drive drive) =>
        drive.ReplacedBy is { } type
        && scenario.DriveTypes.GetValueOrDefault(type, scenario.Drive) is var successor
        && (SickFactor * drive.Failure.Hours.Mean <= successor.Failure.Hours.Mean || drive.SectorErrors?.Pending > 0);

    // Null unless the owner could find each by its name. An import can only describe a drive that is gone.
    private static string? Names(Hardware hardware, int[] parts) =>
        parts.Any(part => hardware.Names.GetValueOrDefault(part) is { } name && (name == Remarks.Missing || name.Contains(' ')))
            ? null
            : Remarks.Some(parts.Select(hardware.Describe), MostNamed);

    // Data that is spread is rebuilt into free space, and a spare drive would only slow that.
    private Proposal? Spare()
    {
        if (scenario.Spares is { Scheme: null or SparingScheme.Manual or SparingScheme.Hot } spares)
        {
            return new(
                ProposalKind.ShorterWait,
                $"Add {(spares.Count == 0 ? "a" : "another")} hot spare{(spares.PerGroup ? " to each group" : "")}",
                [new("spares.scheme", "hot"), new("spares.count", Baseline.Text(spares.Count + 1))]);
        }

        var isClustered = scenario.Pools.Select(pool => pool.Placement).Append(scenario.Placement)
            .All(placement => placement is { EffectiveScheme: PlacementScheme.Clustered, Groups.Count: 0 });
        return scenario is { Spares: null, Drive.Repair.Replacement: { Hours: > 0 } wait } && isClustered
            ? new(ProposalKind.ShorterWait, "Add a hot spare", [new("spares", $"{{count: 1, restock: {Values.Spell(wait)}}}")])
            : null;
    }

    // A type of drive that does not give the section itself takes the change from the common drive.
    private Setting[] OfDrives(string key, string value, Func<Drive, bool> applies) =>
    [
        .. scenario.DriveTypes.Select(type => (Path: Keys.Drive(type.Key), Drive: type.Value))
            .Prepend((Path: Keys.Drive(null), scenario.Drive))
            .Where(each => applies(each.Drive) && document.Has(Node.Join(each.Path, Node.Split(key).First)))
            .Select(each => new Setting(Node.Join(each.Path, key), value)),
    ];
}
