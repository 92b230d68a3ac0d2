using static ModelLang.Cli.Tests.Sbml.Xml;

namespace ModelLang.Cli.Tests.Sbml;

/// <summary>SBML's rules for events. Throughout, x is the time, and y, z and p start at 1.</summary>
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
    [InlineData("(geq x p)", true, "p=1", 2)]
    [InlineData("(geq x p)", true, "p=0", 1)]
    [InlineData("(geq x p)", true, "x=1.5", 1)]
    [InlineData("(geq x p)", false, "x=1.5", 2)]
    [InlineData("(geq time p)", true, "p=0", 1)]
    [InlineData("(geq time p)", true, "p=0.5", 2)]
    [InlineData("(geq time p)", false, "p=-3", 2)]
    [InlineData("(gt time p)", true, "p=-1", 1)]
    [InlineData("(gt time p)", true, "p=0", 2)]
    [InlineData("(leq x p)", true, "p=-1", 1)]
    public void A_trigger_at_the_start_follows_what_is_set(string trigger, bool initialValue, string set, double y)
    {
        foreach (string? delay in new[] { null, "1.5" })
        {
            string model = Model(Event(trigger, "y=(plus y 1)", delay, initialValue: initialValue));
            Run(model, "y", "5", "--set", set).Gives(y);
        }
    }

    [Theory]
    [InlineData("p=1", 2)]
    [InlineData("p=2", 1)]
    public void Events_whose_times_are_set_alike_see_the_values_before_both(string set, double z) =>
        Run(Model(Event("(geq time p)", "y=2"), Event("(geq time 2)", "z=y")), "z", "3", "--set", set).Gives(z);

    [Theory]
    [InlineData("p", "p=1", 132)]
    [InlineData("p", "p=9", 123)]
    [InlineData("(times x p)", "p=1", 132)]
    [InlineData("(times x p)", "p=3", 123)]
    public void Priorities_follow_the_run_and_what_is_set(string priority, string set, double z) =>
        Run(Model(Digit(2, priority), Digit(3, "5")), "z", "3", "--set", set).Gives(z);

    [Fact]
    public void Priorities_are_read_again_after_each_firing() => Run(
        Model(Digit(2, "5"), Digit(3, "y"), Event("(geq x 2)", "y=7", priority: "9")), "z", "3").Gives(132);

    [Fact]
    public void Events_that_wait_in_queues_are_ranked_when_they_are_due() => Run(
        Model(Digit(2, "x", Blinks, "1.25"), Digit(3, "2", Blinks, "1.25")), "z", "3").Gives(13223);

    [Fact]
    public void Equal_priorities_do_no_harm_where_the_order_does_not_matter() =>
        Run(Model(Event("(gt x 1)", "y=(plus z 1)", priority: "1"), Event("(gt x 1)", "z=(plus y 2)", priority: "1")),
            "y,z",
            "2").Gives(2, 3);

    [Fact]
    public void A_sure_tie_that_decides_the_result_is_refused() =>
        Import(Model(Digit(2, "1"), Digit(3, "p"))).AssertFails(1, "ML6003", "random order");

    [Fact]
    public void So_is_one_that_decides_through_a_third_event() => Import(Model(
            Event("(gt x 1)", "y=2", priority: "1"),
            Event("(gt x 1)", "z=2", priority: "1"),
            Event("(gt y z)", "p=0", priority: "2")))
        .AssertFails(1, "ML6003", "random order");

    [Fact]
    public void Any_other_tie_stops_the_run_only_if_it_comes_about()
    {
        string model = Model(Digit(2, "1", "(geq x p)"), Digit(3, "1"));
        Run(model, "z", "3").Gives(123);
        Run(model, "z", "3", "--set", "p=2").AssertFails(1, "equal_priorities");
    }

    [Fact]
    public void A_change_of_size_keeps_amounts() => Run(
        Document(
            List("Compartments", "<compartment id='c' size='1'/>"),
            List("Species", [.. "ABC".Select(id => $"<species id='{id}' compartment='c' initialConcentration='8'/>")]),
            List("Rules", Rule("rate", "B", "0")),
            List("Events", Event("(geq time 1)", "c=4,C=2"))),
        "A,B,C",
        "1").Gives(2, 2, 0.5);

    // Appends a digit to z, which so shows the order of firing.
    private static string Digit(int digit, string priority, string trigger = "(geq x 2)", string? delay = null) =>
        Event(trigger, $"z=(plus (times z 10) {digit})", delay, priority, early: false);

    private static string Model(params string[] events) =>
        Document(Parameters("x=0 y=1 z=1 p=1"), List("Rules", Rule("rate", "x", "1")), List("Events", events));
}
