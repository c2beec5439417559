using Perdure.Distributions;

namespace Perdure.Tests.Simulation;

/// <summary>The draws for copies, each of which is itself a drawn system.</summary>
internal sealed partial class MixedScenarios
{
    /// <summary>One drive that lasts a minute and is never restored.</summary>
    public static Scenario LostAtOnce { get; } =
        new(Code.Parse("1x"), new Drive(new Lifetime(new Exponential(1.0 / 60)), Repair.None))
        {
            Restore = Duration.FromHours(double.PositiveInfinity),
        };

    /// <summary>Two or three systems that often lose data, with threats to some of them. The seed also chooses the form.</summary>
    public static (Scenario Scenario, string Features) Copies(int seed)
    {
        var (hasThird, lacksRestore) = (seed % 2 == 1, seed / 2 % 2 == 1);
        (Scenario Scenario, string Features)[] systems = [OneParity(seed), LazyAndAgeing(seed), Draw(seed, 0.5, Duration.FromYears(1))];
        var copies = systems.Skip(hasThird ? 0 : 1).Select((system, number) => system.Scenario with
        {
            Restore = Duration.FromHours(lacksRestore && number == 1 ? double.PositiveInfinity : 1500 * (number + 1)),
            Lag = number > 0 ? Duration.FromHours(24) : null,
        });

        // The first copy is so empty that any other holds its data.
        var scenario = AsCopies([.. copies.Select((copy, number) => number == 0 ? copy.WithDrives(drive => drive with { Fill = 0.1 }) : copy)]) with
        {
            Threats = [new("deletion", 0.1) { Copies = ["c0"] }, new("flood", 0.03) { Copies = ["c0", "c1"] }],
        };
        return (scenario, string.Join("; ", systems.Skip(hasThird ? 0 : 1).Select(system => system.Features)));
    }

    /// <summary>They take the mission of the last that has one, and are restored in a day unless they say otherwise.</summary>
    public static Scenario AsCopies(params Scenario[] systems) => new(systems[0].Drive)
    {
        Mission = systems.LastOrDefault(system => system.Mission is not null)?.Mission,
        Copies =
        [
            .. systems.Select((system, number) =>
                system with { Name = $"c{number}", Mission = null, Threats = [], Restore = system.Restore ?? Duration.FromHours(24) }),
        ],
    };
}
