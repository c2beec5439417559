using Perdure.Formats;

namespace Perdure.Tests.SplitLevels;

/// <summary>
/// An outer code over 2+1, one set to a node, with so few stripes that each can be followed. Time is in hours.
/// </summary>
/// <param name="Data">Of the outer code.</param>
/// <param name="Parity">Of the outer code.</param>
/// <param name="Sets">The outer code is declustered over them if they are more than it is wide.</param>
/// <param name="Spread">The drives of a set.</param>
/// <param name="Repair">The kind of network repair.</param>
/// <param name="SymbolsPerDrive">A drive reads or writes them all in <see cref="DriveHours"/>.</param>
internal sealed record SmallSystem(int Data, int Parity, int Sets, int Spread, string Repair, int SymbolsPerDrive)
{
    public const int DriveHours = 100;
    public const int InnerWidth = 3;

    public double Mttf { get; init; } = 60_000;

    public double Delay { get; init; }

    /// <summary>0 if nodes never fail.</summary>
    public double NodeMttf { get; init; }

    /// <summary>0 if a node is rebuilt by bandwidth.</summary>
    public double NodeHours { get; init; }

    public int Width => Data + Parity;

    public int StripesPerSet => SymbolsPerDrive * Spread / InnerWidth;

    public double SymbolHours => (double)DriveHours / SymbolsPerDrive;

    public Scenario Scenario => ScenarioDocument.Parse(FormattableString.Invariant($$"""
        code: {outer: {{Data}}+{{Parity}}, inner: 2+1, inner_spread: {{Spread}}, network_repair: {{Repair}} }
        topology: {nodes: {{Sets}} }
        placement: {scheme: {{(Sets > Width ? "declustered" : "clustered")}}, symbol_size: {{360_000.0 / SymbolsPerDrive}}MB}
        drive: {capacity: 360GB, failure: {mttf: {{Mttf}}h}, repair: {bandwidth: 1MB/s} }
        repair: {detection_delay: {{Delay}}h}
        {{(NodeMttf > 0 ? $"node: {{failure: {{mttf: {NodeMttf}h}}, repair: {(NodeHours > 0 ? $"{NodeHours}h" : "rebuild")} }}" : "")}}
        """)).ToScenario();
}
