namespace Perdure;

/// <summary>The risk of one entry of a scenario's <c>groups</c>, such as the vdevs of one shape in a ZFS pool.</summary>
public sealed record GroupRisk
{
    internal GroupRisk(int index, GroupSet set, Result own)
    {
        Index = index;
        Count = set.Count;
        Code = set.Code.ToString();
        DriveType = set.DriveType;
        LossProbability = own.LossProbability;
        IsRough = own.Doubts.Any(doubt => doubt.Kind == DoubtKind.FewSamples);
    }

    /// <summary>Its place under <c>groups</c>, from 0.</summary>
    public int Index { get; }

    /// <summary>How many groups the entry stands for.</summary>
    public int Count { get; }

    /// <summary>Their code, such as "raidz2:6".</summary>
    public string Code { get; }

    /// <summary>Their type of drive; null for the scenario's own drive.</summary>
    public string? DriveType { get; }

    /// <summary>The probability that any of them loses data within the mission, threats aside. Null if time ran out.</summary>
    public Estimate? LossProbability { get; }

    /// <summary>Whether that rests on a few large samples, so that the truth may lie above its interval.</summary>
    public bool IsRough { get; }
}
