// SPDX-License-Identifier: MIT
pragma solidity ^0.8.39;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";

/// The twin of contracts/MultiSig.cb.
contract MultiSig {
    using EnumerableSet for EnumerableSet.AddressSet;

    error NotOwner(address account);
    error NotWallet(address caller);
    error InvalidOwner(address account);
    error InvalidThreshold(uint256 threshold, uint256 owners);
    error NotPending(uint256 id);
    error AlreadyConfirmed(uint256 id);
    error NotConfirmed(uint256 id);
    error TooFewConfirmations(uint256 have, uint256 need);

    enum Status {
        Unused,
        Pending,
        Executed
    }

    struct Proposal {
        address to;
        Status status;
        uint256 value;
        bytes data;
    }

    EnumerableSet.AddressSet private owners;
    uint256 public threshold;
    uint256 public proposalCount;
    mapping(uint256 => Proposal) public proposals;
    mapping(uint256 => mapping(address => bool)) public confirmed;

    event Deposited(address indexed from, uint256 value);
    event Submitted(uint256 indexed id, address indexed to, uint256 value, bytes data);
    event Confirmed(uint256 indexed id, address indexed owner);
    event Revoked(uint256 indexed id, address indexed owner);
    event Executed(uint256 indexed id);
    event OwnerAdded(address indexed owner);
    event OwnerRemoved(address indexed owner);
    event ThresholdChanged(uint256 threshold);

    modifier onlyOwner() {
        require(owners.contains(msg.sender), NotOwner(msg.sender));
        _;
    }

    modifier onlyWallet() {
        require(msg.sender == address(this), NotWallet(msg.sender));
        _;
    }

    modifier pending(uint256 id) {
        require(proposals[id].status == Status.Pending, NotPending(id));
        _;
    }

    constructor(address[] memory firstOwners, uint256 firstThreshold) {
        for (uint256 i = 0; i < firstOwners.length; ++i) _addOwner(firstOwners[i]);
        _setThreshold(firstThreshold);
    }

    receive() external payable {
        emit Deposited(msg.sender, msg.value);
    }

    function submit(address to, uint256 value, bytes calldata data) external onlyOwner returns (uint256 id) {
        id = proposalCount++;
        proposals[id] = Proposal(to, Status.Pending, value, data);
        confirmed[id][msg.sender] = true;
        emit Submitted(id, to, value, data);
        emit Confirmed(id, msg.sender);
    }

    function confirm(uint256 id) external onlyOwner pending(id) {
        require(!confirmed[id][msg.sender], AlreadyConfirmed(id));
        confirmed[id][msg.sender] = true;
        emit Confirmed(id, msg.sender);
    }

    function revoke(uint256 id) external pending(id) {
        require(confirmed[id][msg.sender], NotConfirmed(id));
        confirmed[id][msg.sender] = false;
        emit Revoked(id, msg.sender);
    }

    function execute(uint256 id) external onlyOwner pending(id) returns (bytes memory) {
        uint256 have = confirmations(id);
        if (have < threshold) revert TooFewConfirmations(have, threshold);
        Proposal storage proposal = proposals[id];
        proposal.status = Status.Executed;
        emit Executed(id);
        (bool success, bytes memory answer) = proposal.to.call{value: proposal.value}(proposal.data);
        return Address.verifyCallResult(success, answer);
    }

    function addOwner(address owner) external onlyWallet {
        _addOwner(owner);
    }

    function removeOwner(address owner) external onlyWallet {
        require(owners.remove(owner), NotOwner(owner));
        if (threshold > owners.length()) revert InvalidThreshold(threshold, owners.length());
        emit OwnerRemoved(owner);
    }

    function setThreshold(uint256 newThreshold) external onlyWallet {
        _setThreshold(newThreshold);
    }

    function getOwners() external view returns (address[] memory) {
        return owners.values();
    }

    function confirmations(uint256 id) public view returns (uint256 count) {
        uint256 length = owners.length();
        for (uint256 i = 0; i < length; ++i) {
            if (confirmed[id][owners.at(i)]) count += 1;
        }
    }

    function _addOwner(address owner) private {
        require(owner != address(0) && owners.add(owner), InvalidOwner(owner));
        emit OwnerAdded(owner);
    }

    function _setThreshold(uint256 newThreshold) private {
        if (newThreshold < 1 || newThreshold > owners.length()) revert InvalidThreshold(newThreshold, owners.length());
        threshold = newThreshold;
        emit ThresholdChanged(newThreshold);
    }
}
