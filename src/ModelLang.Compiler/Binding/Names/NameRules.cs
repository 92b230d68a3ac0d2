using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Compiler.Binding;

/// <summary>Problems with names, files and declarations.</summary>
internal static class NameRules
{
    public static readonly DiagnosticRule Unknown = new(
        "ML2001",
        "A name is not declared",
        "Every name needs a declaration somewhere in the model or its imports, in any order. Names are case-sensitive.",
        "parameter gamma = 0.1\nstate I = 1\nI' = -gama * I")
    {
        Mended = "parameter gamma = 0.1\nstate I = 1\nI' = -gamma * I",
    };

    public static readonly DiagnosticRule Duplicate = new(
        "ML2002",
        "Something is declared twice",
        "A name has one declaration in a model and the files it imports, and `t` is always time. A file has at most "
        + "one `model`, `simulate`, `period` and `time` statement.",
        "parameter r = 1\nparameter r = 2\noutput y = r")
    {
        Mended = "parameter r = 2\noutput y = r",
    };

    public static readonly DiagnosticRule Cycle = new(
        "ML2003",
        "A definition depends on itself",
        "Each value must follow from others that are already known; the compiler solves no algebraic equations, and "
        + "functions cannot call themselves. Solve for one of the values by hand, or make it a state.",
        "let a = b + 1\nlet b = 2 * a\noutput y = a")
    {
        Mended = "let a = -1\nlet b = 2 * a\noutput y = b",
    };

    public static readonly DiagnosticRule WrongKind = new(
        "ML2004",
        "A name is used as something it is not",
        "Only states have equations, flows, histories and events. Functions are called, indices are looped over, and "
        + "text in quotes names a file or a column.",
        "parameter x = 1\nx' = -x")
    {
        Mended = "state x = 1\nx' = -x",
    };

    public static readonly DiagnosticRule Arguments = new(
        "ML2005",
        "A call has the wrong arguments",
        "The message shows the form that the function takes.",
        "output y = mod(t)")
    {
        Mended = "output y = mod(t, 7)",
    };

    public static readonly DiagnosticRule NotAFunction = new(
        "ML2006",
        "A value is followed by a bracket",
        "`N(1 - N/K)` is no product: write `N*(1 - N/K)`. After a state or a `let`, a bracket holds an earlier time, "
        + "and must mention `t`, as in `N(t - tau)`.",
        "state N = 1\nN' = N(1 - N/300)")
    {
        Mended = "state N = 1\nN' = N * (1 - N/300)",
    };

    public static readonly DiagnosticRule NotFixed = new(
        "ML2007",
        "A value is not known early enough",
        "Constants, indices and sizes are known when the model is compiled, so they use numbers and constants alone. "
        + "Parameters, event times and the lengths of stays are fixed for a run, so they use neither `t` nor a state; "
        + "`initial(S)` gives a state's initial value. What changes during a run is a `let`.",
        "state S = 990\nparameter N = S + 10\nS' = -S / N")
    {
        Mended = "state S = 990\nparameter N = initial(S) + 10\nS' = -S / N",
    };

    public static readonly DiagnosticRule Unreadable = new(
        "ML2008",
        "A file or module cannot be read",
        "A name in quotes is a path, which starts from the folder of the file that names it. A name without quotes "
        + "is a module of the standard library.",
        "import incidense")
    {
        Mended = "import incidence\nstate x = 1\nx' = -x",
    };

    public static readonly DiagnosticRule ImportCycle = new(
        "ML2009",
        "Files import each other",
        "Imports may not lead back to a file that is still being imported. Move what the files share into a third.");

    public static readonly DiagnosticRule BadData = new(
        "ML2010",
        "A table does not fit",
        "The file is readable, but a cell, a heading or its size is not what the model needs. The message gives the "
        + "row and column in that file.");

    public static readonly DiagnosticRule TooLarge = new(
        "ML2011",
        "The model is too large",
        "A model has at most ten million states. Arrays, nested loops and inlined functions have limits too, which "
        + "the message gives.",
        "state x[1..20000000] = 1\nx' = -x")
    {
        Mended = "state x[1..2000] = 1\nx' = -x",
    };

    public static readonly DiagnosticRule BadNumber = new(
        "ML2012",
        "A number is out of its range",
        "Steps, periods, intervals and the lengths of stays are positive, and a run does not end before it starts. "
        + "In discrete time, times are whole numbers.",
        "output y = t\nsimulate to 10 step -1")
    {
        Mended = "output y = t\nsimulate to 10 step 1",
    };

    public static readonly DiagnosticRule Empty = new(
        "ML2013",
        "The model is empty",
        "The file declares nothing. `modellang new` starts a model from a sample.",
        "model Nothing")
    {
        Mended = "model Decay\nstate x = 1\nx' = -x",
    };

    public static readonly DiagnosticRule Unused = new(
        "ML2014",
        "A parameter is never used",
        "Setting or fitting this parameter changes nothing. Often a number or another name stands where it was meant.",
        "parameter r = 0.5\nstate x = 1\nx' = 0.5 * x",
        Severity.Warning)
    {
        Mended = "parameter r = 0.5\nstate x = 1\nx' = r * x",
    };

    public static readonly DiagnosticRule DoubtfulData = new(
        "ML2015",
        "A series may not mean what it seems to",
        "Dates count in days from the first date of their own file, so files that start on different dates are "
        + "shifted against each other. A repeating series whose two ends differ jumps once each period.",
        Severity: Severity.Warning);
}
