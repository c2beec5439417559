namespace Perdure.Studies.FailureLogs;

/// <summary>
/// A yes-or-no question of spelling, such as whether days come before months, that only some values answer. Doubtful
/// values are read by a guess, and the reading stands only if the other values bear the guess out.
/// </summary>
/// <param name="given">The user's answer, or one learned from an earlier reading.</param>
internal sealed class Convention(bool? given)
{
    private bool sawYes, sawNo, guessedYes, guessedNo;
    private ScenarioException? firstDoubt;

    public bool? Given => given;

    /// <summary>What the values showed, if they agree.</summary>
    public bool? Shown => sawYes == sawNo ? null : sawYes;

    /// <summary>Set if a doubtful value was read in a way that the others do not bear out.</summary>
    public ScenarioException? Doubt => Shown is { } shown && !(shown ? guessedNo : guessedYes) ? null : firstDoubt;

    public void See(bool answer) => (sawYes, sawNo) = (sawYes || answer, sawNo || !answer);

    public bool Guess(Func<ScenarioException> doubt)
    {
        if (given is { } answer)
            return answer;
        firstDoubt ??= doubt();
        answer = Shown ?? false;
        guessedYes = guessedYes || answer;
        guessedNo = guessedNo || !answer;
        return answer;
    }
}
