using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>SBML's rules for events. Throughout, x is the time, and y and z start at 1.</summary>
public class EventImportTests
{
    // True for times from 0 to 0.5, from 1 to 1.5, and so on, without the ends.
    private const string Blinks = "(gt (sin (times 2 <pi/> (minus x 0.01))) 0)";

    [Fact]
    public void A_trigger_that_is_true_at_the_start_fires_there_only_if_it_counts_as_false_before() => Run(
        Model(
            Event("(gt (cos x) 0)", "y=(plus y 1)"),
            Event("(gt (cos x) 0)", "z=(plus z 1)", initialValue: false)),
        "y,z",
        "0,4,5").Gives(1, 2, 1, 2, 2, 3);

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 5)]
    public void Simultaneous_events_use_the_values_of_the_time_they_ask_for(bool early, double z) =>
        Run(Model(Event("(geq x 1)", "y=5"), Event("(geq x 1)", "z=y", early: early)), "z", "2").Gives(z);

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 3)]
    public void A_delayed_event_uses_the_values_of_the_time_it_asks_for(bool early, double y) =>
        Run(Model(Event("(geq time 1)", "y=x", delay: "2", early: early)), "y", "3").Gives(y);

    [Fact]
    public void An_event_can_wait_several_times_at_once() =>
        Run(Model(Event(Blinks, "y=x", delay: "3.25")), "y", "3,4,5,20").Gives(1, 0.01, 1.01, 16.01);

    [Fact]
    public void A_full_queue_stops_the_run_until_it_is_made_longer()
    {
        string model = Model(Event(Blinks, "y=x", delay: "10.25"));
        Run(model, "y", "12").AssertFails(1, "event1_waiting");
        Run(model, "y", "12", "--set", "places=12").Gives(1.01);
    }

    [Fact]
    public void An_event_that_is_not_persistent_is_called_off() => Run(
        Model(
            Event(Blinks, "y=(plus y 1)", delay: "0.75", persistent: false),
            Event(Blinks, "z=(plus z 1)", delay: "0.25", persistent: false)),
        "y,z",
        "3").Gives(1, 4);

    [Fact]
    public void Priorities_order_events_and_those_they_set_off() => Run(
        Model(
            Event("(geq x 1)", "z=(plus (times z 10) 4)", priority: "1", early: false),
            Event("(and (geq x 1) (lt y 2))", "z=0", priority: "2", persistent: false),
            Event("(gt y 2)", "z=(plus (times z 10) 3)", priority: "3", early: false),
            Event("(geq x 1)", "y=5,z=(plus (times z 10) 2)", priority: "4", early: false)),
        "z",
        "2").Gives(1234);

    [Theory]
    [InlineData("1", "random order")]
    [InlineData("x", "change during a run")]
    public void Priorities_that_tie_or_vary_are_refused(string priority, string phrase) =>
        Import(Model(Event("(gt x 1)", "y=2", priority: "1"), Event("(gt x 1)", "y=3", priority: priority)))
            .AssertFails(1, "ML6003", phrase);

    [Fact]
    public void A_change_of_size_keeps_amounts() => Run(
        Document(
            List("Compartments", "<compartment id='c' size='1'/>"),
            List("Species", [.. "ABC".Select(id => $"<species id='{id}' compartment='c' initialConcentration='8'/>")]),
            List("Rules", Rule("rate", "B", "0")),
            List("Events", Event("(geq time 1)", "c=4,C=2"))),
        "A,B,C",
        "1").Gives(2, 2, 0.5);

    private static string Model(params string[] events) =>
        Document(Parameters("x=0 y=1 z=1"), List("Rules", Rule("rate", "x", "1")), List("Events", events));
}
