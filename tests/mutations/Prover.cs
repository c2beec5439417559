// Built by prove.py. Takes pairs of a factor and a test; the test must pass with the factor and fail without it.
using System.Reflection;
using Perdure;

var withFactor = new Dictionary<string, string?>();
var unproven = 0;
foreach (var pair in args.Chunk(2))
{
    var (factor, test) = (pair[0], pair[1]);
    if (!withFactor.ContainsKey(test))
        withFactor[test] = Failure(test, removed: "");
    var (verdict, detail) = withFactor[test] is { } broken ? ("BROKEN", broken)
        : Failure(test, factor) is { } noticed ? ("noticed", noticed)
        : ("SURVIVED", "");
    unproven += verdict == "noticed" ? 0 : 1;
    Console.WriteLine($"{verdict,-9}{factor,-28}{test}  {detail}");
}

Console.WriteLine($"{args.Length / 2 - unproven} of {args.Length / 2} factors are proven.");
return unproven == 0 ? 0 : 1;

// The first line of the test's complaint, or null if it passes.
static string? Failure(string test, string removed)
{
    var names = test.Split('.');
    var type = Type.GetType("Perdure.Tests.Simulation." + names[0], throwOnError: true)!;
    var method = type.GetMethod(names[1]) ?? throw new MissingMethodException(test);
    Mutation.Removed = removed;
    try
    {
        foreach (var row in method.GetCustomAttributes<InlineDataAttribute>().Select(row => row.Data).DefaultIfEmpty([]))
            method.Invoke(Activator.CreateInstance(type), row);
        return null;
    }
    catch (TargetInvocationException failure)
    {
        return failure.InnerException!.Message.Split('\n')[0];
    }
}
