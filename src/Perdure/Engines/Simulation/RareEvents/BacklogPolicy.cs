using Perdure.Numerics;

namespace Perdure.Engines.Simulation.RareEvents;

/// <summary>When a climb should add a failure to a set that is rebuilt by bandwidth. It is learnt on a <see cref="Backlog"/>.</summary>
/// <remarks>
/// With many parities the likeliest way to a loss is not the shortest: further failures top a level up, and the risk goes as a
/// high power of its hours. So before the top level is rebuilt, a failure is added with a chance p, and leaves the share r of it
/// with the density a rᵃ⁻¹. At each level, logit p and ln a are linear in the backlog's traits. Each round fits them to the moves
/// of the last, weighed by the losses that followed: the cross-entropy method. All of it touches variance only.
/// </remarks>
internal sealed class BacklogPolicy
{
    private const int ClimbsPerRound = 2000, MostRounds = 24, NewtonSteps = 2, MostMovesPerLevel = 20;

    // Learning ends once the climbs' mean square is within this many times their squared mean, twice in a row.
    private const double EvenEnough = 4;

    // Uneven scores are flattened by a power, until they are at most this uneven.
    private const double MostUneven = 30, Flattening = 0.8, LeastPower = 0.02;

    // These bound a weight: of adding a failure or none, and of a late one.
    private const double LeastChance = 0.005, UniformShare = 0.015;

    private const double FirstLogit = 2, MostLogPower = 3.5;

    // These keep a step of the fit small where few climbs have been, and after a late failure of the uniform share.
    private const double DampingOfChances = 0.03, DampingOfPowers = 0.1, SteepestSlope = 12;

    private readonly Backlog backlog;
    private readonly double[][] logits, logPowers;

    public BacklogPolicy(ClimbShape shape)
    {
        backlog = new Backlog(shape);
        var levels = Enumerable.Range(0, backlog.Distance);
        logits = [.. levels.Select(_ => Constant(FirstLogit))];
        logPowers = [.. levels.Select(level => Constant(Math.Log(1 + (backlog.Distance - level) / 2.0)))];
        Learn();
    }

    /// <summary>Roughly, of one such set.</summary>
    public double RateOfLosses { get; private set; }

    /// <summary>For these hours owed by level, of which none is above the top.</summary>
    public Move At(ReadOnlySpan<double> hoursOwed, int top) => MoveAt(top, backlog.TraitsOf(hoursOwed, top));

    private static double[] Constant(double value) => [value, .. new double[Backlog.Traits.Count - 1]];

    private static double Logistic(double logit) => 1 / (1 + Math.Exp(-logit));

    private static double Sum(double[] coefficients, in Backlog.Traits traits)
    {
        var sum = 0.0;
        for (var i = 0; i < coefficients.Length; i++)
            sum += coefficients[i] * traits[i];
        return sum;
    }

    private static double Unevenness(double[] scores) => scores.Length * scores.Sum(score => score * score) / Math.Pow(scores.Sum(), 2);

    // Gives each move its worth: the scores from it on, in which the chance of a loss and its amount count alike.
    private static double[] Score(Span<Trial> trials, double losses, double amounts)
    {
        var scores = new double[ClimbsPerRound];
        for (var i = trials.Length - 1; i >= 0; i--)
        {
            ref var trial = ref trials[i];
            scores[trial.Climb] += trial.Loss / losses + trial.Amount / amounts;
            trial.Worth = scores[trial.Climb];
        }

        return scores;
    }

    private static double[] Flattened(double[] scores)
    {
        var flattened = scores;
        for (var power = Flattening; Unevenness(flattened) > MostUneven && power > LeastPower; power *= Flattening)
            flattened = Array.ConvertAll(scores, score => Math.Pow(score, power));
        return flattened;
    }

    private Move MoveAt(int level, in Backlog.Traits traits) => new(
        Chance: LeastChance + (1 - 2 * LeastChance) * Logistic(Sum(logits[level], traits)),
        Power: Math.Exp(Math.Clamp(Sum(logPowers[level], traits), 0, MostLogPower)));

    private void Learn()
    {
        var random = new RandomStream(seed: 0);
        var trials = new Buffer<Trial>();
        var evenRounds = 0;
        for (var round = 0; round < MostRounds && evenRounds < 2; round++)
        {
            trials.Clear();
            for (var climb = 0; climb < ClimbsPerRound; climb++)
                Climb(climb, trials, random);
            var losses = 0.0;
            var amounts = 0.0;
            foreach (ref var trial in trials)
            {
                losses += trial.Loss;
                amounts += trial.Amount;
            }

            if (!double.IsNormal(losses) || !double.IsNormal(amounts))
                return;
            RateOfLosses = backlog.RateOfStarts * losses / ClimbsPerRound;
            var scores = Score(trials.Span, losses, amounts);
            evenRounds = Unevenness(scores) < EvenEnough ? evenRounds + 1 : 0;
            var flattened = Flattened(scores);
            var total = flattened.Sum();
            foreach (ref var trial in trials)
                trial.Worth = trial.Worth > 0 ? trial.Worth / scores[trial.Climb] * flattened[trial.Climb] / total : 0;
            for (var step = 0; step < NewtonSteps; step++)
                Fit(trials.Span);
        }
    }

    private void Climb(int number, Buffer<Trial> trials, RandomStream random)
    {
        backlog.Start();
        var weight = 1.0;
        var survival = 1.0;
        for (var moves = 0; backlog.Top > 0 && backlog.Top < backlog.Distance && moves < MostMovesPerLevel * backlog.Distance; moves++)
        {
            var trial = new Trial { Climb = number, Level = backlog.Top, Traits = backlog.TraitsNow };
            var move = MoveAt(trial.Level, trial.Traits);
            var hazard = backlog.Hazard;
            trial.Fails = random.Uniform() < move.Chance;
            if (trial.Fails)
            {
                var shareLeft = move.DrawShareLeft(random);
                weight *= hazard * Math.Exp(-hazard * (1 - shareLeft)) / move.Density(shareLeft);
                backlog.Fail(shareLeft);
                var (chance, amount) = backlog.Loss;
                trial.LogShareLeft = Math.Log(shareLeft);
                trial.Loss = weight * survival * chance;
                trial.Amount = weight * amount;
                survival *= 1 - chance;
            }
            else
            {
                weight *= Math.Exp(-hazard) / (1 - move.Chance);
                backlog.RebuildTop();
            }

            trials.Add(trial);
        }
    }

    // One step towards the policy under which the moves, by their worth, are likeliest.
    private void Fit(Span<Trial> trials)
    {
        var ofChances = Array.ConvertAll(logits, level => new NewtonStep(level.Length, DampingOfChances));
        var ofPowers = Array.ConvertAll(logPowers, level => new NewtonStep(level.Length, DampingOfPowers));
        foreach (ref var trial in trials)
        {
            var worth = trial.Worth;
            if (worth == 0)
                continue;
            var chance = Logistic(Sum(logits[trial.Level], trial.Traits));
            ofChances[trial.Level].Add(trial.Traits, slope: worth * ((trial.Fails ? 1 : 0) - chance), curvature: worth * chance * (1 - chance));
            if (!trial.Fails)
                continue;
            var power = Math.Exp(Math.Min(Sum(logPowers[trial.Level], trial.Traits), MostLogPower));
            ofPowers[trial.Level].Add(trial.Traits, slope: worth * Math.Max(1 + power * trial.LogShareLeft, -SteepestSlope), curvature: worth);
        }

        for (var level = 1; level < backlog.Distance; level++)
        {
            ofChances[level].Apply(logits[level]);
            ofPowers[level].Apply(logPowers[level]);
        }
    }

    /// <summary>The chance p of adding a failure before the top level is rebuilt, and the power a of its time.</summary>
    internal readonly record struct Move(double Chance, double Power)
    {
        public double ChanceOfNoneYet(double shareLeft) =>
            1 - Chance + Chance * (UniformShare * shareLeft + (1 - UniformShare) * Math.Pow(shareLeft, Power));

        public double Density(double shareLeft) => Chance * (UniformShare + (1 - UniformShare) * Power * Math.Pow(shareLeft, Power - 1));

        public double DrawShareLeft(RandomStream random) =>
            random.Uniform() < UniformShare ? random.Uniform() : Math.Exp(-random.Exponential() / Power);
    }

    /// <summary>One move of a climb on the backlog, with the weighted loss that it brought.</summary>
    private struct Trial
    {
        public int Climb, Level;
        public Backlog.Traits Traits;
        public bool Fails;
        public double LogShareLeft, Loss, Amount, Worth;
    }
}
