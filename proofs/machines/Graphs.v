(* The graph of a machine: how it is read, that no play leaves it, and that its layers decide the parity of a play. *)
From Megcert Require Export Strategies Layers.

(* A step has no head where the controller runs out. *)
Record step := { from : Z;  via : Z;  to : option Z }.
Record graph := { nodes : Z;  state_of : Z -> Z;  steps : list step }.

(* Items are found by their edge in a table with as many rows as there are items. *)
Definition by_edge {A} (edge_of : A -> Z) (l : list A) := let n := count l in (n, grouped (fun a => edge_of a mod n) l).
Definition some_at {A} (table : Z * dictionary (list A)) (e : Z) (test : A -> bool) :=
  existsb test (members (snd table) (e mod fst table)).

Lemma some_at_in {A} (edge_of : A -> Z) l e test : some_at (by_edge edge_of l) e test = true -> exists a, In a l /\
  test a = true.
Proof. intros (a & [I _]%in_members & T)%existsb_exists. eauto. Qed.

(** * Legal and closed *)

Definition legal_step (g : game) (G : graph) (s : step) :=
  within (nodes G) (from s) /\ leaves g (state_of G (from s)) (via s) /\
  forall v, to s = Some v -> within (nodes G) v /\ state_of G v = target g (via s).
Definition legal (g : game) (G : graph) := forall s, In s (steps G) -> legal_step g G s.

Definition is_legal (g : game) (G : graph) := forallb (fun s =>
  inside (nodes G) (from s) && inside (edges g) (via s) && (source g (via s) =? state_of G (from s)) &&
  match to s with Some v => inside (nodes G) v && (state_of G v =? target g (via s)) | None => true end) (steps G).

Lemma is_legal_sound g G : is_legal g G = true -> legal g G.
Proof.
  unfold is_legal. rewrite forallb_forall. intros L s I%L. unfold legal_step, leaves, within, inside in *.
  split; [lia|]. split; [lia|]. intros v E. rewrite E in I. lia.
Qed.

Definition read_graph (g : game) (j : json) :=
  do state <- read (list_of (index (states g))) j "state";
  let n := count state in
  do tails <- read (list_of (index n)) j "tail";
  do vias <- read (exactly (count tails) (index (edges g))) j "edge";
  do heads <- read (exactly (count tails) (or_null (index n))) j "head";
  let state := array_of 0 state in
  Ok {| nodes := n;  state_of := item state;
        steps := map' (fun '(u, (e, v)) => {| from := u; via := e; to := v |}) (zip tails (zip vias heads)) |}.

(* The items have one of the player's own edges at this state, or else all of its rival's. *)
Definition answers {A} (g : game) (who : player) (v : Z) (edge_of : A -> Z) (l : list A) :=
  (owner g v = who -> l <> []) /\ (owner g v <> who -> forall e, leaves g v e -> exists a, In a l /\ edge_of a = e).

Definition has_answers {A} (c : context) who v (edge_of : A -> Z) (l : list A) :=
  if same_player (owner (the_game c) v) who then negb (is_empty l)
  else let table := by_edge edge_of l in forallb (fun e => some_at table e (fun a => edge_of a =? e)) (leaving c v).

Lemma has_answers_sound {A} c who v (edge_of : A -> Z) l : sane c ->
  has_answers c who v edge_of l = true -> answers (the_game c) who v edge_of l.
Proof.
  unfold has_answers, answers. intros S. rewrite <- same_player_iff. destruct (same_player _ _); [now destruct l|].
  rewrite forallb_forall. intros H. split; [easy|].
  intros _ e (a & I & E%Z.eqb_eq)%(leaving_sane c S)%H%some_at_in. eauto.
Qed.

Definition steps_from (G : graph) u := filter (fun s => u =? from s) (steps G).
Definition closed (g : game) (who : player) (G : graph) :=
  forall u, within (nodes G) u -> answers g who (state_of G u) via (steps_from G u).

Definition is_closed (c : context) who (G : graph) (out : dictionary (list step)) :=
  forallb (fun u => has_answers c who (state_of G u) via (members out u)) (upto (nodes G)).

Lemma is_closed_sound c who G : sane c -> is_closed c who G (grouped from (steps G)) = true ->
  closed (the_game c) who G.
Proof.
  intros S C u U%(proj1 (all_upto _ _) C). rewrite members_eq in U. now apply has_answers_sound.
Qed.

Lemma in_steps_from G u s : In s (steps_from G u) <-> In s (steps G) /\ from s = u.
Proof. unfold steps_from. rewrite filter_In, Z.eqb_eq. intuition. Qed.

(** * The links of a graph *)

(* An opponent's layers may drain the levels, and the controller's may rely on coins. *)
Definition step_link (g : game) (q : question) (who : player) (u e v : Z) := {|
  tail := u;  head := v;
  outcome := if who then if coin g (source g e) then e else -1 else -1;
  rises := if who then [] else map (fun d => least_amount g q d e) (seq 0 (stores g)) |}.

Lemma link_rises g q any u e v d r : nth d (rises (step_link g q Opponent u e v)) None = Some r ->
  (d < stores g)%nat /\ forall x, cut g q any d (x + if refills g d e then refill g q any d else low g q d e) <= x + r.
Proof.
  simpl. destruct (Nat.lt_ge_cases d (stores g)); [|now rewrite nth_overflow by now rewrite map_length, seq_length].
  rewrite nth_map_seq by easy. unfold least_amount, cut, refill, cap, cap_of.
  intros R. split; [easy|]. intros x.
  destruct (refills _ _ _), (nth d (caps q) None), (overflows g d); try easy; injection R as <-; lia.
Qed.

Section Links.
  Variables (g : game) (q : question) (who : player) (G : graph).
  Local Notation link_of := (step_link g q who).

  Definition links_of :=
    flat_map' (fun s => match to s with Some v => [link_of (from s) (via s) v] | None => [] end) (steps G).
  Definition peel_graph := peel who (fun u => priority g (state_of G u)) links_of.

  Variables (any : choice) (s : strategy) (root : place s) (start : levels).
  Variables (node : list (turn (place s)) -> Z) (play : nat -> turn (place s)).

  Definition takes past (t : turn (place s)) :=
    In {| from := node past; via := edge t; to := Some (node (t :: past)) |} (steps G).

  Hypotheses (Legal : legal g G)
             (Lowest : who = Opponent -> forall i, safe g q any (level g q any start (past_of play i)) /\
                         forall d, (d < stores g)%nat -> amount (play i) d = low g q d (edge (play i)))
             (Takes : forall i, takes (past_of play i) (play i))
             (At : forall i, state_of G (node (past_of play i)) = state_after s root (past_of play i)).

  Let run i := link_of (node (past_of play i)) (edge (play i)) (node (past_of play (S i))).

  Lemma run_joins : joins links_of run.
  Proof.
    intros i. split; [|easy]. unfold links_of. rewrite flat_map'_eq. apply in_flat_map. eexists.
    split; [apply (Takes i)|now left].
  Qed.

  Lemma run_measured : measured run (fun d i => level g q any start (past_of play i) d).
  Proof.
    intros i d r. unfold run. destruct who; [now destruct d|]. destruct (Lowest eq_refl i) as [Safe Amounts].
    intros [D Rise]%(link_rises g q any). split; [now apply Safe|]. simpl. now rewrite Amounts.
  Qed.

  Lemma run_fair : (who = Controller -> fair g s root (nodes G) node play) -> fair_run links_of run.
  Proof.
    intros Fair k K O. unfold links_of in K. rewrite flat_map'_eq in K. apply in_flat_map in K as (step & I & K).
    destruct (to step); [|easy]. destruct K as [<-|[]]. destruct (Legal _ I) as (U & [W Source] & _). simpl in *.
    destruct who; [|now apply (often_mono _ _ O)]. destruct (coin g (source g (via step))) eqn:Coin.
    - refine (often_mono _ _ (Fair eq_refl _ _ U W Coin _) _); [|intros i [? ->]; now rewrite Coin].
      apply (often_mono _ _ O). intros i N. now rewrite <- At, N.
    - apply (often_mono _ _ O). intros i N. destruct (Legal _ (Takes i)) as (_ & [_ E] & _). simpl in E.
      now rewrite E, N, <- Source, Coin.
  Qed.

  Theorem graph_parity layers u : peel_graph layers = Ok u -> (who = Controller -> fair g s root (nodes G) node play) ->
    exists m, least_recurring (fun i => priority g (state_after s root (past_of play i))) m /\ parity_of m = who.
  Proof.
    intros Peel Fair. set (seen k := priority g (state_of G (tail k))).
    destruct (least_recurring_exists (fun i => seen (run i)) (map seen links_of)) as [m Least].
    { intros i. apply in_map, run_joins. }
    exists m. split; [|exact (peel_sound _ _ _ run _ run_joins run_measured (run_fair Fair) _ _ _ Peel Least)].
    revert Least. apply least_recurring_ext. intros i. unfold seen. simpl. now rewrite At.
  Qed.
End Links.
