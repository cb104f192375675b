//! Random specs of every method and shape, each of which can be had at any size.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The public traces: each one's file, its nodes and its length in seconds.
const TRACES: [(&str, f64, f64); 3] = [
    ("workplace_InVS_tij.dat.zip", 92.0, 9.8e5),
    ("workplace_InVS15_tij.dat.gz", 217.0, 9.9e5),
    ("SFHH_tij.dat.gz", 403.0, 1.1e5),
];

/// Writes the spec of a family at a size. Its draws do not depend on the size.
type Family = fn(&mut Shape) -> String;

/// The families, in the order in which they take turns. Each has its name and whether it needs the
/// public traces. Those that take more kinds of policy have more turns.
pub(super) const FAMILIES: [(&str, bool, Family); 20] = [
    ("exact", false, Shape::exact_means),
    ("exact", false, Shape::exact_means),
    ("exact", false, Shape::exact_means),
    ("exact, in time", false, Shape::exact_in_time),
    ("exact, in time", false, Shape::exact_in_time),
    ("exact, in time", false, Shape::exact_in_time),
    ("exact, searched", false, Shape::exact_search),
    ("exact, searched", false, Shape::exact_search),
    ("fluid", false, Shape::fluid),
    ("simulate, counts", false, Shape::counts),
    ("simulate, counts", false, Shape::counts),
    ("simulate, nodes", false, Shape::nodes),
    ("simulate, nodes", false, Shape::nodes),
    ("classes, exact", false, Shape::exact_classes),
    ("classes, exact", false, Shape::exact_classes),
    ("classes, simulate", false, Shape::simulated_classes),
    ("replay, mobility", false, Shape::mobility),
    ("replay, trace", true, Shape::trace),
    ("traffic", false, Shape::traffic),
    ("traffic, trace", true, Shape::traffic_on_trace),
];

/// The draws of one shape, and the size at which it is wanted.
pub(super) struct Shape {
    random: Xoshiro256PlusPlus,
    /// Most families take this as their number of nodes.
    size: f64,
}

impl Shape {
    pub(super) fn new(seed: u64, size: f64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), size: size.round() }
    }

    fn uniform(&mut self) -> f64 {
        (self.random.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A number whose logarithm is uniform.
    fn between(&mut self, least: f64, most: f64) -> f64 {
        least * libm::pow(most / least, self.uniform())
    }

    fn count(&mut self, least: f64, most: f64) -> f64 {
        self.between(least, most.max(least)).round()
    }

    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[(self.uniform() * choices.len() as f64) as usize].clone()
    }

    /// From a small part of the time that flooding takes, to a few times that time.
    fn time(&mut self) -> f64 {
        self.between(0.1, 3.0) * libm::log(self.size)
    }

    /// The keys of `[network]` other than the counts. A node meets one other in a unit of time.
    fn rates(&mut self) -> String {
        let share = 0.05 + 0.95 * self.uniform();
        let target = self.one_of(&[share, 0.8, 1.0]);
        // From a cost at which most relays are worth a copy, to one at which only a few are.
        let dear = self.between(1.0, self.size * self.size);
        let cost = self.between(0.1, 100.0) * self.one_of(&[1.0, 1.0, dear]) / self.size;
        let relaying = self.one_of(&["epidemic", "two-hop"]);
        format!(
            "target = {target:.3}\nmeeting_rate = {:e}\ncopy_cost = {cost:.3e}\nrelaying = {relaying:?}\n",
            1.0 / self.size
        )
    }

    /// A network with few destinations, with few relays, or with many of both.
    fn network(&mut self) -> String {
        let (few, share) = (self.count(1.0, 30.0), self.between(0.002, 0.9) * self.size);
        let choices = [few, self.size - few - 1.0, share, share, 0.2 * self.size];
        let destinations = self.one_of(&choices).round().clamp(1.0, self.size - 2.0);
        let relays = self.size - destinations;
        let choices = [1.0, self.count(1.0, 30.0), self.between(0.001, 0.5) * relays];
        let sources = self.one_of(&choices).round().clamp(1.0, relays - 1.0);
        let counts =
            format!("destinations = {destinations}\nrelays = {relays}\nsources = {sources}");
        format!("[network]\n{counts}\n{}", self.rates())
    }

    /// Two or three classes.
    fn classes(&mut self) -> String {
        let mixing = self.one_of(&[1.0, 1.0, 0.1]);
        let mut classes = String::new();
        for index in 0..self.one_of(&[2, 2, 3]) {
            let size = self.between(0.1, 0.6) * self.size;
            let share = self.between(0.05, 0.6);
            let is_wanted = self.one_of(&[index == 0, true]);
            let destinations = if is_wanted { (share * size).ceil() } else { 0.0 };
            let relays = (size - destinations).ceil().max(2.0);
            let choices = [1.0, (self.between(0.02, 0.3) * relays).ceil()];
            let (sources, activity) = (self.one_of(&choices), self.between(0.3, 10.0));
            let (sources, activity) = if index == 0 { (sources, 1.0) } else { (0.0, activity) };
            classes += &format!(
                "[[class]]\nname = \"c{index}\"\ndestinations = {destinations}\nrelays = {relays}\n\
                 sources = {sources}\nactivity = {activity:.2}\n"
            );
        }
        format!("{classes}[network]\nmixing = {mixing}\n{}", self.rates())
    }

    /// A user's rule on the state, which every method takes.
    fn state_rule(&mut self) -> String {
        let (limit, chance) = (self.count(2.0, self.size), self.between(0.01, 1.0));
        let keys = self.one_of(&[
            format!("copy_if = \"n + 2 * m < {limit}\""),
            format!("copy_if = \"m >= 2 or n < {limit}\""),
            "copy_if = \"phi > 0\"".into(),
            format!("probability = {chance:.3}"),
            format!("copy_if = \"n < {limit}\", sees_target = false"),
        ]);
        format!("{{ name = \"mine\", {keys} }}")
    }

    /// A policy that needs no search.
    fn policy(&mut self) -> String {
        let choices = [
            "\"optimal\"".into(),
            "\"timer\"".into(),
            self.one_of(&["\"always\"", "\"never\""]).into(),
            format!("{{ fixed_timer = {:.3} }}", self.time()),
            format!("{{ copy_limit = {} }}", self.count(1.0, self.size)),
            self.state_rule(),
        ];
        self.one_of(&choices)
    }

    /// A policy that needs to know the nodes apart, and takes this long to spread.
    fn local_policy(&mut self, time: f64) -> String {
        let condition = self.one_of(&["hops < 3", "holder_copies < 2", "relay_meetings > 1"]);
        let choices = [
            format!("{{ spray = {} }}", self.count(1.0, self.size.min(1e4))),
            format!("{{ name = \"mine\", copy_if = \"{condition} and t < {time:.3}\" }}"),
        ];
        self.one_of(&choices)
    }

    /// The end of `[network]` and the start of `[run]`, with a deadline, a quantile or neither.
    fn wanted(&mut self, choices: &[usize]) -> String {
        let (deadline, level) = (2.0 * self.time(), self.one_of(&[0.5, 0.9, 0.999]));
        let ends = [
            "[run]\n".into(),
            format!("deadline = {deadline:.3}\n[run]\n"),
            format!("[run]\nquantiles = [{level}]\n"),
        ];
        ends[self.one_of(choices)].clone()
    }

    fn run(&mut self, method: &str, policy: &str, replicates: [f64; 2]) -> String {
        let replicates = self.count(replicates[0], replicates[1]);
        format!("methods = [{method:?}]\npolicies = [{policy}]\nreplicates = {replicates}\n")
    }

    fn solved(&mut self, policy: &str) -> String {
        self.run("exact", policy, [1.0; 2])
    }

    fn exact_means(&mut self) -> String {
        let policy = self.policy();
        self.network() + "[run]\n" + &self.solved(&policy)
    }

    fn exact_in_time(&mut self) -> String {
        let policy = self.policy();
        self.network() + &self.wanted(&[1, 2]) + &self.solved(&policy)
    }

    fn exact_search(&mut self) -> String {
        let (deadline, copies) = (self.time(), self.between(0.01, 0.5) * self.size);
        let budget = format!("deadline = {deadline:.3}\ncopy_budget = {copies:.2}\n");
        let limit = format!("b = {{ best = [1, {}] }}", self.size);
        let (keys, spans) = self.one_of(&[
            ("copy_if = \"n + 2 * m < b\"", limit.clone()),
            ("copy_if = \"n + a * m < b\"", format!("a = {{ best = [0, 5] }}, {limit}")),
            ("probability = \"p\"", "p = { best = [0, 1] }".into()),
        ]);
        let tuned = format!("{{ name = \"mine\", {keys}, parameters = {{ {spans} }} }}");
        let (keys, policy) = self.one_of(&[
            ("", "\"best-timer\""),
            ("", "\"best-timer\""),
            ("", "{ copy_limit = \"best\" }"),
            ("", &tuned),
            (&budget, "\"budget-timer\""),
            (&budget, "\"budget-optimal\""),
        ]);
        self.network() + keys + "[run]\n" + &self.solved(policy)
    }

    /// One fluid answer is over at once, so the size is that of a sweep.
    fn fluid(&mut self) -> String {
        let points = std::mem::replace(&mut self.size, 0.0) / 8.0;
        self.size = self.count(100.0, 1e9);
        let policy =
            self.one_of(&["\"optimal\"", "\"timer\"", "\"always\"", "{ fixed_timer = 3 }"]);
        let networks = [self.network(), self.network(), self.classes()];
        let sweep = format!("[sweep]\ntarget = {{ from = 0.5, to = 0.9, points = {points:.0} }}\n");
        self.one_of(&networks) + "[run]\n" + &self.run("fluid", policy, [1.0; 2]) + &sweep
    }

    fn counts(&mut self) -> String {
        let timed = format!("{{ name = \"mine\", copy_if = \"t < {:.3}\" }}", self.time());
        let choices = [self.policy(), self.policy(), self.policy(), self.policy(), timed];
        let policy = self.one_of(&choices);
        self.network() + &self.wanted(&[0, 0, 1, 2]) + &self.run("simulate", &policy, [1.0, 1e6])
    }

    fn nodes(&mut self) -> String {
        let (spread, time) =
            (format!("rate_spread = {:.2}\n", self.between(0.2, 2.0)), self.time());
        let choices = [
            ("", self.local_policy(time)),
            ("", self.local_policy(time)),
            ("", self.one_of(&["\"adaptive\"", "{ spray = \"best\" }"]).into()),
            (&spread, self.policy()),
        ];
        let (keys, policy) = self.one_of(&choices);
        let run = self.wanted(&[0, 0, 1, 2]) + &self.run("simulate", &policy, [1.0, 1e4]);
        self.network() + keys + &run
    }

    fn exact_classes(&mut self) -> String {
        let searched =
            ["\"best-timer\"", "{ fixed_timer = \"best\" }", "{ copy_limit = \"best\" }"];
        let choices = [self.policy(), self.policy(), self.one_of(&searched).into()];
        let policy = self.one_of(&choices);
        self.classes() + &self.wanted(&[0, 0, 0, 1, 2]) + &self.solved(&policy)
    }

    fn simulated_classes(&mut self) -> String {
        let time = self.time();
        let choices = [self.policy(), self.policy(), self.local_policy(time)];
        let policy = self.one_of(&choices);
        self.classes() + "[run]\n" + &self.run("simulate", &policy, [10.0, 1e5])
    }

    /// A square in which nodes move, and the time in which a node meets about one other.
    fn movement(&mut self) -> (String, f64) {
        let model = self.one_of(&["random-waypoint", "random-direction"]);
        let range = self.between(1.0, 50.0);
        let table = format!(
            "[mobility]\nmodel = {model:?}\nside = 1000\nradio_range = {range:.2}\nspeed = 1\n"
        );
        (table, 1e6 / (2.5 * range * self.size))
    }

    fn mobility(&mut self) -> String {
        let ((table, unit), time) = (self.movement(), self.time());
        let choices = [
            self.one_of(&["\"always\"", "\"never\""]).into(),
            format!("{{ fixed_timer = {:.3} }}", unit * time),
            format!("{{ copy_limit = {} }}", self.count(1.0, self.size)),
            self.local_policy(unit * time),
        ];
        let (policy, network) = (self.one_of(&choices), self.network());
        let keys = network.lines().filter(|line| !line.starts_with("meeting_rate"));
        let network = keys.collect::<Vec<_>>().join("\n");
        format!("{table}{network}\n[run]\n{}", self.run("replay", &policy, [1.0, 1e4]))
    }

    /// A trace has its own nodes, so the size is the number of replicates.
    fn trace(&mut self) -> String {
        let (file, nodes, length) = self.one_of(&TRACES);
        let replicates = std::mem::replace(&mut self.size, nodes);
        let (horizon, time) = (self.between(0.03, 0.5) * length, self.between(0.003, 0.3) * length);
        let choices = [
            self.one_of(&["\"always\"", "\"never\"", "\"optimal\"", "\"adaptive\""]).into(),
            self.one_of(&["\"best-timer\"", "{ spray = \"best\" }"]).into(),
            format!("{{ fixed_timer = {time:.0} }}"),
            self.state_rule(),
            self.local_policy(time),
        ];
        let (destinations, sources) = (self.count(1.0, nodes / 2.0), self.count(1.0, 10.0));
        let (policy, target) = (self.one_of(&choices), self.one_of(&[0.3, 0.8, 1.0]));
        format!(
            "[trace]\npath = {file:?}\nhorizon = {horizon:.0}\n[network]\ndestinations = {destinations}\n\
             sources = {sources}\ntarget = {target}\ncopy_cost = {:.1}\n[run]\n{}",
            self.between(1.0, 1000.0),
            self.run("replay", &policy, [replicates; 2])
        )
    }

    /// `[traffic]` and `[run]`, with so many packets that live so long.
    fn load(&mut self, method: &str, packets: f64, ttl: f64) -> String {
        let buffer = format!("buffer = {}\n", self.count(5.0, 500.0));
        let bandwidth = format!("bandwidth = {:.3}\n", self.between(0.05, 5.0));
        let limits = [
            self.one_of(&["", &buffer]),
            self.one_of(&["", if method == "replay" { &bandwidth } else { "" }]),
            self.one_of(&["", "", "acknowledge = true\n"]),
        ];
        let time = self.between(0.02, 1.0) * ttl;
        let choices = [
            self.one_of(&["\"always\"", "\"always\"", "\"never\"", "\"best-timer\""]).into(),
            "\"prophet\"".into(),
            format!("{{ fixed_timer = {time:.3} }}"),
            self.local_policy(time),
        ];
        let policy = self.one_of(&choices);
        format!(
            "packets = {packets}\nttl = {ttl:.3}\npacket_size = 1\n{}[run]\n{}",
            limits.concat(),
            self.run(method, &policy, [1.0, 100.0])
        )
    }

    /// The size is the number of packets.
    fn traffic(&mut self) -> String {
        let packets = std::mem::replace(&mut self.size, 0.0);
        let nodes = self.count(20.0, 500.0);
        self.size = nodes;
        let poisson = (format!("meeting_rate = {:e}\n", 1.0 / self.size), 1.0);
        let choices = [("simulate", poisson), ("replay", self.movement())];
        let (method, (contacts, unit)) = self.one_of(&choices);
        let (ttl, lives) = (2.0 * unit * self.time(), self.between(1.0, 100.0));
        format!(
            "[network]\nnodes = {nodes}\ndestinations = {}\n{contacts}[traffic]\nduration = {:.3}\n{}",
            self.one_of(&[1, 1, 5]),
            lives * ttl,
            self.load(method, packets, ttl)
        )
    }

    /// The size is the number of packets.
    fn traffic_on_trace(&mut self) -> String {
        let (file, nodes, length) = self.one_of(&TRACES);
        let (packets, ttl) = (std::mem::replace(&mut self.size, nodes), self.between(0.02, 0.4));
        format!(
            "[trace]\npath = {file:?}\n[traffic]\n{}",
            self.load("replay", packets, ttl * length)
        )
    }
}
